import { isRecord } from '@hedgeset/errors';
import { invalid, isList, scoreIn, type ScoreType } from '@hedgeset/rows';

/** One row of logits can sum to 1 by chance; this many in a row cannot. */
const ROWS_TO_BE_SURE = 10;
const ROUNDING_ALLOWED = 0.005;

/** Checks a run of rows against the type that their scores are read as. */
export class LogitCheck {
  private suspects = 0;
  private isCleared: boolean;

  /** What the first row sums to, if that is 1 or 100. */
  private whole: number | undefined;
  private rows = 0;
  private areFractions: boolean;

  constructor(private readonly type: ScoreType) {
    this.isCleared = type !== 'logits';
    this.areFractions = type === 'logits';
  }

  /** Not a refusal, as similarities between 0 and 1 are fair logits. */
  warnings(): string[] {
    return this.areFractions && this.rows > 0
      ? [
          'Every score lies between 0 and 1, but they were read as logits. If each is its own probability, give --score-type independent; if they are similarities, --score-type raw.',
        ]
      : [];
  }

  get hasRefused(): boolean {
    return this.suspects >= ROWS_TO_BE_SURE;
  }

  add(scores: unknown): void {
    if (this.rows === 0 && this.type === 'probabilities') {
      const total = totalOf(scores);
      this.whole = [1, 100].find((whole) => isNear(total, whole));
    }
    if (this.areFractions) {
      const values = isList(scores) ? Array.from(scores) : Object.values(scores ?? {});
      this.areFractions =
        values.length > 0 && values.every((value) => scoreIn(value) >= 0 && scoreIn(value) <= 1);
    }
    this.rows++;
    this.refuseProbabilities(scores);
  }

  /** For a row that could not be read. Below rows of probabilities, large scores are not a reason to read the file as logits. */
  refuseTotals(scores: unknown): void {
    const total = totalOf(scores);
    if (this.whole && total > 1.5 * this.whole && total < Infinity && !isNear(total, 100))
      throw invalid(
        `the scores sum to ${Number(total.toPrecision(6))}, but the first row's sum to ${this.whole}. If the row holds totals, drop it.`,
      );
  }

  private refuseProbabilities(scores: unknown): void {
    if (this.isCleared) return;
    const listed = isList(scores) ? scores : isRecord(scores) ? Object.values(scores) : [];
    const values = Array.from(listed, scoreIn);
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

function totalOf(scores: unknown): number {
  if (!isList(scores) || scores.length < 2) return NaN;
  return Array.from(scores, scoreIn).reduce((sum, score) => sum + score);
}

function isNear(total: number, whole: number): boolean {
  return Math.abs(total / whole - 1) <= 0.05;
}
