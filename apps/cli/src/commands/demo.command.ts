import type { Command } from 'commander';
import { calibrate, describeSet, type PredictionSet } from '@hedgeset/public';
import { loadDemo } from '@hedgeset/public/internal';
import { shortName } from '@hedgeset/kinds';
import { collect } from '@hedgeset/pipeline';
import { count, interval, orDash, percent } from '@hedgeset/views/format';
import { writeSamples } from '../samples';
import { aligned, print, printJson } from '../terminal';

const SETTINGS = { epsilon: 0.1, maxNodes: 2 };
const WAYS = {
  readable: { rule: 'readable' },
  price: { rule: 'price' },
  mass: { rule: 'mass' },
  difficulty: { conditional: 'difficulty' },
  abstaining: { maxSize: 1 },
} as const;
const LONGEST_EXAMPLE = 85;
const MOST_COARSE_CLASSES = 12;

type Sets = Record<keyof typeof WAYS, PredictionSet>;

/** Each is shown by the first short row that fits, whether or not its sets hold the truth. */
const CASES: Record<string, (sets: Sets) => boolean> = {
  'A sure row': (sets) => Object.values(sets).every(({ size }) => size === 1),
  'A row that the price rule pads': ({ readable, price }) =>
    readable.size === 1 && price.nodes.length > 1,
  'A hard row, with a coarse answer': ({ difficulty }) =>
    difficulty.nodes[0]?.size > 1 && difficulty.size <= MOST_COARSE_CLASSES,
  'A row with no single answer': ({ abstaining }) => abstaining.abstained === true,
};

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('calibrate a small real classifier in five ways, and compare them')
    .option('--json', 'print JSON')
    .option('--files <folder>', 'write sample files there to try the other commands on')
    .action((flags: { json?: boolean; files?: string }) =>
      flags.files === undefined ? run(flags) : writeSamples(flags.files),
    );
}

async function run(flags: { json?: boolean }): Promise<void> {
  const { space, calibration, test } = await loadDemo();
  const results = await Promise.all(
    Object.entries(WAYS).map(async ([way, options]) => {
      const model = await calibrate({ ...SETTINGS, ...options, space, rows: calibration });
      return { way, model, evaluation: await model.evaluate(test) };
    }),
  );
  const { guarantee } = results[0].model;
  if (flags.json) {
    return printJson({
      guarantee,
      ...Object.fromEntries(results.map((r) => [r.way, r.evaluation])),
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
  const short = test.filter(({ text }) => text.length <= LONGEST_EXAMPLE);
  const sets = await Promise.all(results.map(({ model }) => collect(model.predictAll(short))));
  const unshown = short.map((row, i) => ({
    row,
    sets: Object.fromEntries(results.map(({ way }, w) => [way, sets[w][i]])) as Sets,
  }));
  for (const [title, fits] of Object.entries(CASES)) {
    const place = unshown.findIndex((each) => fits(each.sets));
    if (place < 0) continue;
    const [{ row }] = unshown.splice(place, 1);
    const lines = [
      ['  truth', `${row.id}: ${shortName({ id: row.label, name: space.names![row.label] })}`],
    ];
    for (const { way, model } of results) {
      const set = await model.predict(row);
      const mark = (await model.evaluate([row])).coverage === 1 ? ' ✓' : ' ✗';
      lines.push([`  ${way}`, describeSet(set) + (set.abstained ? '' : mark)]);
    }
    print(`${title}: "${row.text}"`, ...aligned(lines), '');
  }
  print(
    `Measured on ${count(test.length)} other rows:`,
    ...aligned([
      [
        '',
        'coverage',
        '95% interval',
        'hardest fifth',
        'classes a set',
        'one class',
        'nodes',
        'answered',
      ],
      ...results.map(({ way, evaluation }) => [
        `  ${way}`,
        percent(evaluation.coverage),
        interval(evaluation.coverageInterval),
        orDash(evaluation.byDifficulty[0].coverage, percent),
        evaluation.meanSize.toFixed(1),
        percent(evaluation.singletonShare),
        orDash(evaluation.meanNodes ?? null, (mean) => mean.toFixed(1)),
        percent(evaluation.answeredShare),
      ]),
    ]),
    '--rule readable names one class where it can, and gives a broad answer where it cannot.',
    'The price rule, the default, gets its smaller sets by covering hard rows less often than easy ones.',
    '--conditional difficulty keeps the promise in each band of sureness; more rows give narrower bands.',
    '--max-size 1 gives one class or abstains, and its promise is about the rows that it answers.',
  );
}
