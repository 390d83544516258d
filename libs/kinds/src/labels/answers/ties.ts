import type { RowScores } from '@hedgeset/solver';
import { bestColumn, type Evidence } from '../../example';

const TILT = 0.02;
/** Beyond this, a few more unnamed classes would seldom hold the truth. */
const MOST_CLASSES = 200;

/**
 * Unnamed classes that tie enter a set all at once, which makes it "anything". A slight slope lets
 * them in one by one. It starts after the best class, so that no class is always the last.
 */
export function withoutTies(scores: RowScores & Evidence, classCount: number): RowScores {
  if (!scores.answers || scores.kind !== 'sparse' || classCount > MOST_CLASSES) return scores;
  const best = bestColumn(scores);
  const unnamed = classCount - scores.columns.length;
  if (best === undefined || unnamed < 2) return scores;
  const values = new Float64Array(classCount);
  scores.columns.forEach((column, i) => (values[column] = scores.values[i]));
  for (let step = 1, rank = 0; step < classCount; step++) {
    const column = (best + step) % classCount;
    values[column] ||= scores.rest * (1 + TILT * (0.5 - rank++ / (unnamed - 1)));
  }
  return { kind: 'dense', values };
}
