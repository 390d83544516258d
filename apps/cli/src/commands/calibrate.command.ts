import type { Command } from 'commander';
import { calibrate } from '@hedgeset/public';
import { CALIBRATE_OPTIONS, notesOn, optionsOf, ruleIn } from '@hedgeset/public/internal';
import { wordsFor } from '@hedgeset/kinds';
import { count } from '@hedgeset/views/format';
import {
  addRowFlags,
  addSpaceFlag,
  removeNodesFlag,
  rowsFrom,
  spaceFrom,
  targetFlag,
  targetFrom,
  type RowFlags,
  type SetFlags,
} from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { print, printJson, warn } from '../terminal';

interface Flags extends RowFlags, SetFlags {
  readonly out: string;
  readonly target?: string;
}

export function addCalibrate(program: Command): void {
  const command = program
    .command('calibrate')
    .description('choose a threshold on labelled rows, and save it as a model')
    .requiredOption('--out <file>', 'where to save the model')
    .addOption(targetFlag())
    .addOption(removeNodesFlag());
  addRowFlags(addSpaceFlag(command), CALIBRATE_OPTIONS).action(run);
}

async function run(flags: Flags): Promise<void> {
  await checkWritable(flags.out, [flags.scores, flags.labels, flags.space, flags.target]);
  const space = await spaceFrom(flags);
  const rows = rowsFrom(flags);
  const target = flags.target === undefined ? undefined : targetFrom(flags.target, flags);
  const model = await withProgress('Calibrating', rows, (watchers) =>
    calibrate({ ...optionsOf('calibrate', flags), space, rows, target, ...watchers }),
  );
  await writeWhole(flags.out, `${JSON.stringify(model)}\n`);
  warn(model.warnings);
  if (flags.out === '-') return;

  const file = model.toJSON();
  const { rule, method, maxNodes, threshold, conditional, shift, fitRows } = file;
  const { guarantee, rows: total, warnings } = model;
  if (flags.json)
    return printJson({
      rows: total,
      fitRows,
      rule: method?.name ?? rule,
      maxNodes,
      threshold,
      conditional,
      abstention: file.abstention,
      guarantee,
      forecast: file.forecast,
      shift,
      warnings,
    });
  const settings = [
    ruleIn(file),
    ...(maxNodes === null
      ? []
      : [`at most ${maxNodes} ${wordsFor(space).node}${maxNodes === 1 ? '' : 's'}`]),
  ];
  print(
    `Calibrated on ${count(total)} rows: ${settings.join(', ')}.`,
    ...(fitRows > 0 ? [`${count(fitRows)} of the rows were set aside for fitting.`] : []),
    ...(shift
      ? [`Weighted by ${shift.method} for a target of ${count(shift.targetRows)} rows.`]
      : []),
    guarantee.statement,
    ...notesOn(file).map(([topic, words]) => `${topic}: ${words.replace(/\.?$/, '.')}`),
    `Saved to ${flags.out}.`,
  );
}
