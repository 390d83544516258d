import { compare, type CompareOptions } from '@hedgeset/public';
import { COMPARE_OPTIONS } from '@hedgeset/evaluation';
import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import { comparisonTable } from '@hedgeset/views/comparison-table';
import { count } from '@hedgeset/views/format';
import type { Command } from 'commander';
import { optionsOf } from '@hedgeset/public/internal';
import { readSpace } from '@hedgeset/formats';
import { addRowFlags, addSpaceFlag, rowsFrom, type RowFlags } from '../flags';
import { checkWritable, writeWhole } from '../output-file';
import { withProgress } from '../progress';
import { reports } from '../reports';
import { aligned, print, printJson, warn } from '../terminal';

interface Flags extends RowFlags {
  readonly space: string;
  readonly epsilon?: CompareOptions['epsilons'];
  readonly delta?: CompareOptions['deltas'];
  readonly rule?: CompareOptions['rules'];
  readonly report?: string;
}

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('try a grid of settings over seeded re-splits of labelled rows')
    .option('--report <file>', 'also write an HTML report with plots');
  const { epsilons: epsilon, deltas: delta, rules: rule, ...others } = COMPARE_OPTIONS;
  const table = { epsilon, delta, rule, ...others, ...LABEL_OPTIONS };
  addRowFlags(addSpaceFlag(command), table).action(run);
}

async function run(flags: Flags): Promise<void> {
  const { report, epsilon: epsilons, delta: deltas, rule: rules } = flags;
  if (report !== undefined) await checkWritable(report, [flags.scores, flags.labels, flags.space]);
  const [space, rows] = [await readSpace(flags.space, flags), rowsFrom(flags)];
  const comparison = await withProgress('Comparing', {}, (watchers) =>
    compare({ ...optionsOf('compare', flags), space, rows, epsilons, deltas, rules, ...watchers }),
  );
  if (report !== undefined) await writeWhole(report, reports().comparisonReport(comparison, flags));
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
