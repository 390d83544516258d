import type { Comparison } from '@hedgeset/public';
import { amount, count, interval, orDash, percent } from './format';

export function settingName({ rule, maxNodes }: Comparison['results'][number]): string {
  return maxNodes === null ? rule : `${rule}, m = ${maxNodes}`;
}

/** With its header first. */
export function comparisonTable({ results }: Comparison): string[][] {
  const isCode = results[0].meanKeptFraction !== undefined;
  const rows = results
    .toSorted((a, b) => a.epsilon - b.epsilon || (b.delta ?? 1) - (a.delta ?? 1))
    .map((result) => [
      settingName(result),
      String(result.epsilon),
      String(result.delta ?? 'none'),
      percent(result.coverage),
      interval(result.coverageRange),
      isCode ? percent(result.meanKeptFraction!) : amount(result.meanSize),
      ...(isCode
        ? []
        : [orDash(result.medianSize ?? null, count), percent(result.singletonShare!)]),
      orDash(result.meanNodes ?? null, amount),
      result.hardestCoverage === undefined ? '–' : percent(result.hardestCoverage),
      ...(result.recall === undefined
        ? []
        : [percent(result.recall), orDash(result.precision ?? null, percent)]),
    ]);
  return [
    [
      'Setting',
      'Epsilon',
      'Delta',
      'Coverage',
      'Over the splits',
      isCode ? 'Code kept' : 'Mean size',
      ...(isCode ? ['Mean holes'] : ['Median size', 'Single answers', 'Mean nodes']),
      'Hardest fifth',
      ...(results[0].recall === undefined ? [] : ['Recall', 'Precision']),
    ],
    ...rows,
  ];
}
