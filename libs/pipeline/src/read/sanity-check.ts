import {
  bestColumn,
  isRowScores,
  wordsFor,
  type AnySpace,
  type Example,
  type Input,
} from '@hedgeset/kinds';
import { UnmatchedAnswers } from './unmatched-answers';

const LEAST_ROWS = 20;

/** Accuracy near chance is the usual sign of columns or labels that are out of step. */
export class SanityCheck {
  readonly unmatched = new UnmatchedAnswers();
  private readonly counts = new Map<number, { predicted: number; labelled: number }>();
  private rows = 0;
  private right = 0;
  private answered = 0;
  private blank = 0;

  constructor(private readonly space: AnySpace) {}

  /** All that can be checked without a label. */
  addUnlabelled(input: Input): void {
    const { scores } = input;
    this.unmatched.add(input);
    if (!isRowScores(scores)) {
      this.answered++;
      this.blank += Number(scores.values.length === 0);
    }
  }

  add(example: Example): void {
    const { scores, truth } = example;
    this.addUnlabelled(example);
    const best = bestColumn(scores);
    if (best === undefined || example.unsettled === 'outside') return;
    this.rows++;
    this.right += Number(truth.includes(best));
    const ofBest = this.countsOf(best);
    ofBest.predicted++;
    for (const column of truth) (column === best ? ofBest : this.countsOf(column)).labelled++;
  }

  private countsOf(column: number): { predicted: number; labelled: number } {
    let counts = this.counts.get(column);
    if (counts === undefined) this.counts.set(column, (counts = { predicted: 0, labelled: 0 }));
    return counts;
  }

  get accuracy(): number | undefined {
    return this.rows > 0 ? this.right / this.rows : undefined;
  }

  warnings(): string[] {
    return [...this.unmatched.warnings(), ...this.doubts()];
  }

  private doubts(): string[] {
    if (2 * this.blank > this.answered) {
      return [`${this.blank} of ${this.answered} rows ${wordsFor(this.space).noEvidence}`];
    }
    const { rows, accuracy = 1 } = this;
    // What the same predictions would score against the same labels, shuffled.
    const chance =
      [...this.counts.values()].reduce(
        (sum, { predicted, labelled }) => sum + predicted * labelled,
        0,
      ) /
      rows ** 2;
    const margin = 0.02 + Math.min(0.1, 2 * Math.sqrt((chance * (1 - chance)) / rows));
    if (rows < LEAST_ROWS || accuracy === 1 || accuracy > chance + margin * (1 - chance)) return [];
    const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
    return [
      `The best score is right for ${percent(accuracy)} of rows, where chance gives ${percent(chance)}. The columns, labels or rows may be out of step; "hedgeset inspect" shows how they are read.`,
    ];
  }
}
