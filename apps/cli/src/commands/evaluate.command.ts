import { labelTable } from '@hedgeset/views/label-table';
import { movedTable } from '@hedgeset/views/moved-table';
import type { Command } from 'commander';
import type { Slice } from '@hedgeset/public';
import type { ExampleView, FullEvaluation, Move } from '@hedgeset/evaluation';
import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import { count, interval, orDash, percent } from '@hedgeset/views/format';
import { optionsOf } from '@hedgeset/public/internal';
import { addModelFlags, modelFrom, rowsFrom, type ModelFlags } from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { reports } from '../reports';
import { aligned, print, printJson, warn } from '../terminal';

const SLICES_SHOWN = 5;
const SIZES_SHOWN = 12;

export function addEvaluate(program: Command): void {
  const command = program
    .command('evaluate')
    .description("measure a model's coverage and set size on labelled rows")
    .option('--report <file>', 'also write an HTML report with plots and example sets');
  addModelFlags(command, LABEL_OPTIONS).action(run);
}

async function run(flags: ModelFlags & { report?: string }): Promise<void> {
  const { report } = flags;
  if (report !== undefined) await checkWritable(report, [flags.model, flags.scores, flags.labels]);
  const model = await modelFrom(flags);
  const rows = rowsFrom(flags);
  const examples: ExampleView[] = [];
  const evaluation = await withProgress('Evaluating', rows, (watchers) =>
    model.evaluate(rows, {
      ...optionsOf('evaluate', flags),
      ...watchers,
      examples: report === undefined ? undefined : examples,
    }),
  );
  if (report !== undefined)
    await writeWhole(
      report,
      reports().evaluationReport(evaluation, model.toJSON(), examples, flags),
    );
  warn(evaluation.warnings ?? []);
  if (report === '-') return;
  if (flags.json) printJson(evaluation);
  else
    print(
      ...inWords(evaluation, model.toJSON().abstention !== undefined),
      ...(report === undefined ? [] : ['', `Saved the report to ${report}.`]),
    );
}

function inWords(evaluation: FullEvaluation, abstains: boolean): string[] {
  const {
    rows,
    answeredShare,
    coverage,
    coverageInterval,
    meanSize,
    meanKeptFraction,
    medianSize = null,
    singletonShare,
    meanNodes = null,
    anythingShare,
    unmatchedShare,
    recall,
    precision = null,
    byLabel,
    verdict,
  } = evaluation;
  const counts = [
    ['Rows', count(rows)],
    [
      'Answered',
      `${percent(answeredShare)}${abstains ? '; the rest are "not sure", and neither covered nor missed' : ''}`,
    ],
    ...(unmatchedShare === undefined ? [] : [['Unmatched answers', percent(unmatchedShare)]]),
  ];
  if (answeredShare === 0)
    return [...aligned(counts), verdict.statement, ...byDifficulty(evaluation)];
  const sizes =
    meanKeptFraction === undefined
      ? [
          ['Mean size', meanSize.toFixed(2)],
          ['Median size', orDash(medianSize, count)],
          ['Single answers', percent(singletonShare)],
        ]
      : [['Code kept', percent(meanKeptFraction)]];
  const table = (title: string, slices: readonly Slice[]): string[] =>
    slices.length === 0
      ? []
      : [
          '',
          ...aligned([
            [title, 'rows', 'coverage', '95% interval'],
            ...slices.map((slice) => [
              slice.name,
              count(slice.rows),
              percent(slice.coverage),
              interval(slice.coverageInterval),
            ]),
          ]),
        ];
  const worst = (slices: readonly Slice[]): Slice[] =>
    slices.toSorted((a, b) => a.coverageInterval[1] - b.coverageInterval[1]).slice(0, SLICES_SHOWN);
  return [
    ...aligned([
      ...counts,
      ['Coverage', `${percent(coverage)} (95% interval ${interval(coverageInterval)})`],
      ...sizes,
      [
        meanKeptFraction === undefined ? 'Mean nodes' : 'Mean holes',
        orDash(meanNodes, (mean) => mean.toFixed(2)),
      ],
      ...(recall === undefined
        ? []
        : [
            ['Recall', percent(recall)],
            ['Precision', orDash(precision, percent)],
          ]),
      ['"Anything"', percent(anythingShare)],
    ]),
    verdict.statement,
    ...byDifficulty(evaluation),
    ...table('Set size', evaluation.bySize.slice(0, SIZES_SHOWN)),
    ...table('Least covered groups', worst(evaluation.byGroup)),
    ...table('Least covered subtrees', worst(evaluation.bySubtree)),
    ...(byLabel
      ? ['', ...aligned(labelTable(byLabel))]
      : table('Least covered classes', worst(evaluation.byClass))),
    ...moves('Classes that moved most', evaluation.moved?.classes),
    ...moves('Subtrees that moved most', evaluation.moved?.subtrees),
  ];
}

function moves(title: string, all: readonly Move[] = []): string[] {
  return all.length === 0 ? [] : ['', ...aligned(movedTable(title, all.slice(0, SLICES_SHOWN)))];
}

function byDifficulty({ byDifficulty: bands }: FullEvaluation): string[] {
  return [
    '',
    ...aligned([
      ['Sureness, hardest first', 'rows', 'answered', 'mean size', 'coverage', '95% interval'],
      ...bands.map((band) => [
        band.name,
        count(band.rows),
        percent(band.answeredShare),
        orDash(band.meanSize, (size) => size.toFixed(2)),
        orDash(band.coverage, percent),
        orDash(band.coverage, () => interval(band.coverageInterval)),
      ]),
    ]),
  ];
}
