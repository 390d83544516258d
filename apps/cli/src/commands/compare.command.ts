import { compare, readSpace, type CompareOptions } from '@hedgeset/core';
import { comparisonTable } from '@hedgeset/views/comparison-table';
import { count } from '@hedgeset/views/format';
import type { Command } from 'commander';
import {
  addLabelFlags,
  addRowFlags,
  addSpaceFlag,
  rowsFrom,
  toNumber,
  type RowFlags,
} from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { reports } from '../reports';
import { aligned, print, printJson, warn } from '../terminal';

interface Flags
  extends RowFlags, Pick<CompareOptions, 'maxNodes' | 'splits' | 'seed' | 'allowEmpty'> {
  readonly space: string;
  readonly epsilon?: CompareOptions['epsilons'];
  readonly delta?: CompareOptions['deltas'];
  readonly rule?: CompareOptions['rules'];
  readonly report?: string;
}

const listOf =
  <Item>(read: (text: string) => Item) =>
  (text: string): Item[] =>
    text.split(',').map((item) => read(item.trim()));

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('try a grid of settings over seeded re-splits of labelled rows')
    .option('--epsilon <rates>', 'with commas (default: 0.05,0.1,0.15,0.2)', listOf(toNumber))
    .option(
      '--delta <rates>',
      'with commas; "none" is marginal (default: none)',
      listOf((text) => (text === 'none' ? null : toNumber(text))),
    )
    .option(
      '--max-nodes <counts>',
      'with commas (default: 1,2,4,8; no cap if flat)',
      listOf(toNumber),
    )
    .option(
      '--rule <names>',
      'rules and methods, with commas (default: price,mass)',
      listOf(String),
    )
    .option('--allow-empty', 'let a set be empty')
    .option('--splits <count>', 'how many times to halve the rows (default: 5)', toNumber)
    .option('--seed <number>', 'for the splits (default: 0)', toNumber)
    .option('--report <file>', 'also write an HTML report with plots');
  addLabelFlags(addRowFlags(addSpaceFlag(command))).action(run);
}

async function run(flags: Flags): Promise<void> {
  const { report, epsilon: epsilons, delta: deltas, rule: rules } = flags;
  if (report !== undefined) await checkWritable(report, [flags.scores, flags.labels, flags.space]);
  const [space, rows] = [await readSpace(flags.space, flags), rowsFrom(flags)];
  const comparison = await withProgress('Comparing', {}, (onProgress) =>
    compare({ ...flags, space, rows, epsilons, deltas, rules, onProgress }),
  );
  if (report !== undefined) await writeWhole(report, reports().comparisonReport(comparison));
  warn(comparison.warnings);
  if (report === '-') return;
  if (flags.json) return printJson(comparison);
  print(
    `Means over ${comparison.splits} random halvings of ${count(comparison.rows)} rows.`,
    ...aligned(comparisonTable(comparison)),
    comparison.advice,
    report === undefined ? 'For plots, add --report FILE.' : `Saved the report to ${report}.`,
  );
}
