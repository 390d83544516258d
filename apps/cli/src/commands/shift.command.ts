import { InvalidArgumentError, type Command } from 'commander';
import {
  estimateShift,
  shiftIntervals,
  simulateShift,
  type EstimateShiftOptions,
  type ShiftIntervalsOptions,
  type ShiftProtocol,
} from '@hedgeset/public';
import {
  ESTIMATE_OPTIONS,
  INTERVALS_OPTIONS,
  optionsOf,
  SIMULATE_OPTIONS,
  SOURCE_OPTIONS,
  type ShiftDataOptions,
} from '@hedgeset/public/internal';
import { sizeOfAll } from '@hedgeset/pipeline';
import { InputError } from '@hedgeset/errors';
import { npyBytes, readRows, readSpace, type RowFile } from '@hedgeset/formats';
import { textOption, type AnyTable } from '@hedgeset/options';
import { rowToJson } from '@hedgeset/rows';
import { count, percent } from '@hedgeset/views/format';
import { movedTable } from '@hedgeset/views/moved-table';
import {
  addRowFlags,
  addSpaceFlag,
  rowsFrom,
  targetFlag,
  targetFrom,
  toNumber,
  type RowFlags,
} from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { aligned, print, printJson, warn } from '../terminal';

const MOST_CLASSES_PRINTED = 20;

interface SourceFlags extends RowFlags {
  readonly space: string;
  readonly shiftGroups?: string;
}

interface DataFlags extends SourceFlags {
  readonly target: string;
  readonly ensemble?: string;
  readonly targetEnsemble?: string;
}

export function addShift(program: Command): void {
  const shift = program
    .command('shift')
    .description('measure or simulate a change in the class mix');
  const withSource = (name: string, description: string, table: AnyTable): Command =>
    addRowFlags(addSpaceFlag(shift.command(name).description(description)), {
      ...table,
      ...SOURCE_OPTIONS,
    });
  const withTarget = (name: string, description: string, table: AnyTable): Command =>
    withSource(name, description, table)
      .addOption(targetFlag().makeOptionMandatory())
      .option(
        '--ensemble <file>',
        "other classifiers' predicted columns on the source, for empirical Bayes",
      )
      .option('--target-ensemble <file>', 'the same on the target');

  const adjusted = textOption("the .npy file to save the target's corrected scores in");
  withTarget('estimate', "estimate the target's class mix", {
    ...ESTIMATE_OPTIONS,
    adjusted,
  }).action(estimate);
  withTarget(
    'intervals',
    'bound how much more common each class is in the target',
    INTERVALS_OPTIONS,
  ).action(intervals);
  withSource('simulate', 'draw labelled rows again under another class mix', SIMULATE_OPTIONS)
    .requiredOption(
      '--protocol <protocol>',
      'tweak-one:COLUMN:SHARE, dirichlet:ALPHA or long-tail:RATIO',
      toProtocol,
    )
    .requiredOption('--out <file>', 'where to save the rows, as JSON Lines')
    .action(simulate);
}

async function dataFrom(
  flags: DataFlags,
): Promise<ShiftDataOptions & Record<'rows' | 'target', RowFile>> {
  const votes = (file: string | undefined): ShiftDataOptions['ensemble'] =>
    file === undefined ? undefined : readRows(file);
  return {
    space: await readSpace(flags.space, flags),
    rows: rowsFrom(flags),
    target: targetFrom(flags.target, flags),
    ensemble: votes(flags.ensemble),
    targetEnsemble: votes(flags.targetEnsemble),
  };
}

type Extra<Options> = Omit<Options, keyof ShiftDataOptions | 'adjusted'>;

async function estimate(
  flags: DataFlags & Extra<EstimateShiftOptions> & { adjusted?: string },
): Promise<void> {
  const { adjusted: file, ...options } = flags;
  if (/\.(?:csv|tsv|jsonl?|xlsx|parquet)$/i.test(file ?? ''))
    throw new InputError('invalid_option', '--adjusted saves a NumPy array; name the file .npy.');
  if (file !== undefined)
    await checkWritable(file, [flags.scores, flags.labels, flags.target, flags.space]);
  const data = await dataFrom(flags);
  const bothFiles = sizeOfAll(data.rows, data.target).file!;
  const { adjusted, ...result } = await withProgress('Estimating', bothFiles, (watchers) =>
    estimateShift({
      ...optionsOf('estimateShift', options as Extra<EstimateShiftOptions>),
      ...data,
      adjusted: file !== undefined,
      ...watchers,
    }),
  );
  if (adjusted) await writeWhole(file!, npyBytes(adjusted));
  warn(result.warnings);
  if (file === '-') return;
  if (flags.json) return printJson(result);

  const { classes, sourcePrior, targetPrior, weights, cramerRaoBound, scaling } = result;
  const change = (measure: 'logLoss' | 'calibrationError'): string =>
    `${scaling.before[measure].toFixed(4)} → ${scaling.after[measure].toFixed(4)}`;
  const isShort = classes.length <= MOST_CLASSES_PRINTED;
  const everyClass = (): string[][] => [
    ['class', 'source', 'target', 'weight', cramerRaoBound ? 'Cramér–Rao variance' : ''],
    ...classes.map((id, k) => [
      id,
      percent(sourcePrior[k]),
      percent(targetPrior[k]),
      weights[k].toFixed(3),
      cramerRaoBound?.[k].toExponential(1) ?? '',
    ]),
  ];
  const { classes: moves, subtrees } = result.moved!;
  const [most] = moves;
  print(
    `${most.name} moved most, from ${percent(most.source)} of the source to ${percent(most.target)} of the target.`,
    ...aligned(isShort ? everyClass() : movedTable('class', moves)),
    ...(isShort
      ? []
      : [`These ${moves.length} moved most; --json lists all ${count(classes.length)}.`]),
    ...(subtrees.length > 0 ? ['', ...aligned(movedTable('subtree', subtrees)), ''] : []),
    `Scaling (${scaling.kind}): log loss ${change('logLoss')}, calibration error ${change('calibrationError')}.`,
    `These are ${result.method} estimates with no guarantee; shift intervals gives bounds.`,
  );
}

async function intervals(flags: DataFlags & Extra<ShiftIntervalsOptions>): Promise<void> {
  const result = await shiftIntervals({
    ...optionsOf('shiftIntervals', flags as Extra<ShiftIntervalsOptions>),
    ...(await dataFrom(flags)),
  });
  warn(result.warnings);
  if (flags.json) return printJson(result);
  const rows = result.classes.map((id, k) => [
    id,
    result.lower[k].toFixed(3),
    result.upper[k]?.toFixed(3) ?? 'unbounded',
  ]);
  print(...aligned([['class', 'least weight', 'greatest weight'], ...rows]), result.statement);
}

async function simulate(
  flags: SourceFlags & { protocol: ShiftProtocol; out: string },
): Promise<void> {
  await checkWritable(flags.out, [flags.scores, flags.labels, flags.space]);
  const { rows, ...mix } = await simulateShift({
    ...optionsOf('simulateShift', flags),
    space: await readSpace(flags.space, flags),
    rows: rowsFrom(flags),
  });
  function* lines(): Generator<Buffer> {
    for (const row of rows) yield Buffer.from(`${JSON.stringify(rowToJson(row))}\n`);
  }
  await writeWhole(flags.out, lines());
  if (flags.out === '-') return;
  if (flags.json) return printJson({ ...mix, rows: rows.length });
  print(
    ...aligned([['class', 'share'], ...mix.classes.map((id, k) => [id, percent(mix.prior[k])])]),
    `Saved ${count(rows.length)} rows to ${flags.out}.`,
  );
}

function toProtocol(text: string): ShiftProtocol {
  const [kind, ...rest] = text.split(':');
  const [first, second] = rest.map((part) => (/^[\d.]/.test(part) ? toNumber(part) : NaN));
  if (kind === 'tweak-one' && Number.isNaN(first))
    throw new InvalidArgumentError(
      "Give the class's column position from 0, as in tweak-one:3:0.4.",
    );
  if (kind === 'tweak-one' && rest.length === 2) return { kind, column: first, share: second };
  if (kind === 'dirichlet' && rest.length === 1) return { kind, alpha: first };
  if (kind === 'long-tail' && rest.length === 1) return { kind, ratio: first };
  throw new InvalidArgumentError('Write it like tweak-one:3:0.4, dirichlet:1 or long-tail:100.');
}
