import { isRecord } from '@hedgeset/errors';
import { invalid, isList, type ScoreType } from '@hedgeset/rows';

/** One row of logits can sum to 1 by chance; this many in a row cannot. */
const ROWS_TO_BE_SURE = 10;
const ROUNDING_ALLOWED = 0.005;

/** Refuses a run of rows that are read as logits, but whose first rows are all probabilities. */
export class LogitCheck {
  private suspects = 0;
  private isCleared: boolean;

  constructor(type: ScoreType) {
    this.isCleared = type !== 'logits';
  }

  add(scores: unknown): void {
    if (this.isCleared) return;
    const listed = isList(scores) ? scores : isRecord(scores) ? Object.values(scores) : [];
    const values = Array.from(listed, Number);
    const total = values.reduce((sum, value) => sum + value, 0);
    this.isCleared =
      !(Math.abs(total - 1) <= ROUNDING_ALLOWED) || values.some((value) => value < 0);
    // Rows such as [1, 0] could be either.
    if (this.isCleared || values.every(Number.isInteger) || ++this.suspects < ROWS_TO_BE_SURE)
      return;
    throw invalid(
      'its scores and all before it sum to 1 like probabilities, but are read as logits. Give logits, or the logarithms of these, or calibrate with --score-type probabilities.',
    );
  }
}
