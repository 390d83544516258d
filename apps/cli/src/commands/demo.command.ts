import type { Command } from 'commander';
import { calibrate, describeSet } from '@hedgeset/core';
import { loadDemo } from '@hedgeset/core/internal';
import { shortName } from '@hedgeset/kinds';
import { RULES } from '@hedgeset/solver';
import { count, percent } from '@hedgeset/views/format';
import { writeSamples } from '../samples';
import { aligned, print, printJson } from '../terminal';

const SETTINGS = { epsilon: 0.1, maxNodes: 2 };
const EXAMPLES = 6;
const LONGEST_EXAMPLE = 85;

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('calibrate both rules on a small real classifier, and compare them')
    .option('--json', 'print JSON')
    .option('--files <folder>', 'write sample files there to try the other commands on')
    .action((flags: { json?: boolean; files?: string }) =>
      flags.files === undefined ? run(flags) : writeSamples(flags.files),
    );
}

async function run(flags: { json?: boolean }): Promise<void> {
  const { space, calibration, test } = await loadDemo();
  const results = await Promise.all(
    RULES.map(async (rule) => {
      const model = await calibrate({ ...SETTINGS, space, rule, rows: calibration });
      return { rule, model, evaluation: await model.evaluate(test) };
    }),
  );
  const { guarantee } = results[0].model;
  if (flags.json) {
    return printJson({
      guarantee,
      ...Object.fromEntries(results.map((r) => [r.rule, r.evaluation])),
    });
  }

  const accuracy =
    test.filter((row) => Object.keys(row.scores)[0] === row.label).length / test.length;
  print(
    `A small text classifier reads a WordNet definition and scores ${space.leaves.length} kinds of thing.`,
    `Its best guess is right ${percent(accuracy)} of the time. Calibrated on ${count(calibration.length)} rows, at most ${SETTINGS.maxNodes} nodes a set:`,
    guarantee.statement,
    '',
  );
  for (const row of test.filter(({ text }) => text.length <= LONGEST_EXAMPLE).slice(0, EXAMPLES)) {
    print(
      `"${row.text}"`,
      `  truth  ${row.id}: ${shortName({ id: row.label, name: space.names![row.label] })}`,
    );
    for (const { rule, model } of results) {
      const mark = (await model.evaluate([row])).coverage === 1 ? '✓' : '✗';
      print(`  ${rule.padEnd(5)}  ${describeSet(await model.predict(row))} ${mark}`);
    }
    print('');
  }
  print(
    `Measured on ${count(test.length)} other rows:`,
    ...aligned([
      ['  rule', 'coverage', '95% interval', 'classes a set'],
      ...results.map(({ rule, evaluation }) => [
        `  ${rule}`,
        percent(evaluation.coverage),
        evaluation.coverageInterval.map(percent).join(' to '),
        evaluation.meanSize.toFixed(1),
      ]),
    ]),
    'The price rule gets its smaller sets by covering hard rows less often than easy ones.',
  );
}
