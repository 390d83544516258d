import { boundariesUpTo } from '@hedgeset/dag';
import { classesOf, displayName, type AnySpace, type Measure } from '@hedgeset/kinds';
import type { RecallFigures } from './evaluation';

/** Recall and precision of rows with several true labels. */
export class PrecisionTally {
  private rows = 0;
  private recall = 0;
  private right = 0;
  private size = 0;
  /** By column: the rows in which it is true, the sets that hold it, and both. */
  private readonly counts = new Map<number, { rows: number; sets: number; held: number }>();

  add(truth: readonly number[], { recall, right = 0, size, chosen = [] }: Measure): void {
    if (recall === undefined) return;
    this.rows++;
    this.recall += recall;
    this.right += right;
    this.size += size;
    for (const column of new Set([...truth, ...chosen])) {
      const count = this.counts.get(column) ?? { rows: 0, sets: 0, held: 0 };
      const [isTrue, isChosen] = [
        truth.includes(column),
        boundariesUpTo(chosen, column) > boundariesUpTo(chosen, column - 1),
      ];
      count.rows += Number(isTrue);
      count.sets += Number(isChosen);
      count.held += Number(isTrue && isChosen);
      this.counts.set(column, count);
    }
  }

  /** Nothing for any other model. */
  figures(space: AnySpace): RecallFigures {
    if (this.rows === 0) return {};
    const share = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);
    return {
      recall: this.recall / this.rows,
      precision: share(this.right, this.size),
      byLabel: [...this.counts]
        .sort(([a], [b]) => a - b)
        .map(([column, { rows, sets, held }]) => {
          const id = classesOf(space).idOf(column);
          return {
            id,
            name: displayName(space, id),
            rows,
            sets,
            recall: share(held, rows),
            precision: share(held, sets),
          };
        }),
    };
  }
}
