import type { Command } from 'commander';
import { CONDITIONS, SHIFT_METHODS } from '@hedgeset/calibration';
import { calibrate, type CalibrateOptions } from '@hedgeset/core';
import { wordsFor } from '@hedgeset/kinds';
import { SCALINGS } from '@hedgeset/label-shift';
import { count } from '@hedgeset/views/format';
import {
  addLabelFlags,
  addRowFlags,
  addSetFlags,
  choice,
  rowsFrom,
  spaceFrom,
  toNumber,
  type RowFlags,
  type SetFlags,
} from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { groupsFlag, intervalsFlag, targetFlag, targetFrom } from '../shift-flags';
import { print, printJson, warn } from '../terminal';

interface Flags extends RowFlags, SetFlags, Pick<CalibrateOptions, 'epsilon' | 'delta'> {
  readonly out: string;
  readonly target?: string;
}

export function addCalibrate(program: Command): void {
  const command = program
    .command('calibrate')
    .description('choose a threshold on labelled rows, and save it as a model')
    .requiredOption('--out <file>', 'where to save the model')
    .option('--epsilon <rate>', 'the allowed miss rate (default: 0.1)', toNumber)
    .option('--delta <rate>', 'makes the guarantee PAC: the chance that it fails', toNumber)
    .addOption(
      choice('--conditional <by>', 'make the guarantee hold within each of these', CONDITIONS),
    )
    .option('--p-values', 'give each answer a conformal p-value for every class')
    .addOption(targetFlag())
    .addOption(
      choice(
        '--shift-method <method>',
        'default: region with --delta, else robust-wcp',
        SHIFT_METHODS,
      ),
    )
    .addOption(intervalsFlag())
    .addOption(groupsFlag())
    .addOption(choice('--scaling <scaling>', 'scale the scores before sets are chosen', SCALINGS))
    .option(
      '--prior-correct',
      "correct the scores for the target's class mix before sets are chosen",
    )
    .option('--no-prior-correct', 'leave the scores uncorrected')
    .addOption(
      choice(
        '--cost <cost>',
        'for code: what holes are chosen by (default: fitted, given 100 rows)',
        ['fitted', 'tokens'],
      ),
    )
    .option('--fit-share <share>', 'the share of rows set aside for whatever is fitted', toNumber);
  addLabelFlags(addRowFlags(addSetFlags(command))).action(run);
}

async function run(flags: Flags): Promise<void> {
  await checkWritable(flags.out, [flags.scores, flags.labels, flags.space, flags.target]);
  const space = await spaceFrom(flags);
  const rows = rowsFrom(flags);
  const target = flags.target === undefined ? undefined : targetFrom(flags.target, flags);
  const alreadyApplied = { labels: undefined, classes: undefined, removeNodes: undefined };
  const model = await withProgress('Calibrating', rows, (onProgress) =>
    calibrate({ ...flags, ...alreadyApplied, space, rows, target, onProgress }),
  );
  await writeWhole(flags.out, `${JSON.stringify(model)}\n`);
  warn(model.warnings);
  if (flags.out === '-') return;

  const {
    rule,
    method,
    maxNodes,
    threshold,
    conditional,
    guarantee,
    shift,
    rows: total,
    fitRows,
    warnings,
  } = model.toJSON();
  if (flags.json)
    return printJson({
      rows: total,
      fitRows,
      rule: method?.name ?? rule,
      maxNodes,
      threshold,
      conditional,
      guarantee,
      shift,
      warnings,
    });
  const settings = [
    method?.name ?? `${rule} rule`,
    conditional ? `a threshold for each ${conditional.by}` : `threshold ${threshold}`,
    ...(maxNodes === null
      ? []
      : [`at most ${maxNodes} ${wordsFor(space).node}${maxNodes === 1 ? '' : 's'}`]),
  ];
  print(
    `Calibrated on ${count(total)} rows: ${settings.join(', ')}.`,
    ...(fitRows > 0
      ? [`${count(fitRows)} of the rows were set aside to fit how the scores are read.`]
      : []),
    ...(shift
      ? [`Weighted by ${shift.method} for a target of ${count(shift.targetRows)} rows.`]
      : []),
    guarantee.statement,
    `Saved to ${flags.out}.`,
  );
}
