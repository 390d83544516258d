import { calibrate, type CalibrateOptions } from '@hedgeset/core';
import type { Command } from 'commander';
import {
  addLabelFlags,
  addRowFlags,
  addSetFlags,
  rowsFrom,
  spaceFrom,
  toNumber,
  type RowFlags,
  type SetFlags,
} from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { count, print, printJson, warn } from '../terminal';

interface Flags extends RowFlags, SetFlags, Pick<CalibrateOptions, 'epsilon' | 'delta' | 'seed'> {
  readonly out: string;
}

export function addCalibrate(program: Command): void {
  const command = program
    .command('calibrate')
    .description('choose a threshold on labelled rows, and save it as a model')
    .requiredOption('--out <file>', 'where to save the model')
    .option('--epsilon <rate>', 'the allowed miss rate (default: 0.1)', toNumber)
    .option('--delta <rate>', 'makes the guarantee PAC: the chance that it fails', toNumber)
    .option('--seed <number>', 'for methods that draw at random (default: 0)', toNumber);
  addLabelFlags(addRowFlags(addSetFlags(command))).action(run);
}

async function run(flags: Flags): Promise<void> {
  await checkWritable(flags.out, [flags.scores, flags.labels, flags.space]);
  const space = await spaceFrom(flags);
  const rows = rowsFrom(flags);
  const model = await withProgress('Calibrating', rows, (onProgress) =>
    calibrate({ ...flags, space, rows, onProgress }),
  );
  await writeWhole(flags.out, `${JSON.stringify(model)}\n`);
  warn(model.warnings);
  if (flags.out === '-') return;

  const { rule, maxNodes, threshold, guarantee, warnings } = model.toJSON();
  if (flags.json)
    return printJson({ rows: model.rows, rule, maxNodes, threshold, guarantee, warnings });
  print(
    `Calibrated on ${count(model.rows)} rows: ${rule} rule, threshold ${threshold}${maxNodes === null ? '' : `, at most ${maxNodes} ${maxNodes === 1 ? 'node' : 'nodes'} a set`}.`,
    guarantee.statement,
    `Saved to ${flags.out}.`,
  );
}
