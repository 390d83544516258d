import type { LabelFigures } from '@hedgeset/evaluation';
import { count, orDash, percent } from './format';

/** Recall and precision for each label, the commonest first, below a header. */
export function labelTable(labels: readonly LabelFigures[]): string[][] {
  return [
    ['Label', 'True in', 'Given in', 'Recall', 'Precision'],
    ...labels
      .toSorted((a, b) => b.rows - a.rows)
      .map(({ name, rows, sets, recall, precision }) => [
        name,
        count(rows),
        count(sets),
        orDash(recall, percent),
        orDash(precision, percent),
      ]),
  ];
}
