import type { Command } from 'commander';
import {
  addLabelFlags,
  addModelFlag,
  addRowFlags,
  modelFrom,
  rowsFrom,
  type ModelFlags,
} from '../flags';
import { withProgress } from '../progress';
import { aligned, count, percent, print, printJson } from '../terminal';

export function addEvaluate(program: Command): void {
  const command = program
    .command('evaluate')
    .description("measure a model's coverage and set size on labelled rows");
  addLabelFlags(addRowFlags(addModelFlag(command))).action(run);
}

async function run(flags: ModelFlags): Promise<void> {
  const model = await modelFrom(flags);
  const rows = rowsFrom(flags);
  const evaluation = await withProgress('Evaluating', rows, (onProgress) =>
    model.evaluate(rows, { ...flags, onProgress }),
  );
  if (flags.json) return printJson(evaluation);
  const [low, high] = evaluation.coverageInterval.map(percent);
  print(
    ...aligned([
      ['Rows', count(evaluation.rows)],
      ['Coverage', `${percent(evaluation.coverage)} (95% interval ${low} to ${high})`],
      ['Target', percent(1 - model.guarantee.epsilon)],
      evaluation.meanKeptFraction === undefined
        ? ['Mean size', evaluation.meanSize.toFixed(2)]
        : ['Code kept', percent(evaluation.meanKeptFraction)],
    ]),
  );
}
