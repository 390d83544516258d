import type { Classes } from '@hedgeset/dag';
import { quote } from '@hedgeset/errors';
import { invalid, isList, toProbabilities, type Row, type ScoreType } from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';
import { ScoreReader } from '../classes/score-reader';

/** Reads ten scores a position, or scores for whole numbers. */
export function digitsReader(
  length: number,
  classes: Classes,
  type: ScoreType,
): (row: Row) => RowScores {
  const byNumber = new ScoreReader(
    classes,
    type,
    'all',
    `Give ten scores for each of the ${length} positions.`,
  );
  return ({ scores, indices }) =>
    !indices && isList(scores) && (isList(scores[0]) || scores.length === 10 * length)
      ? byPosition(scores, length, type)
      : byNumber.read(scores, indices);
}

function byPosition(scores: ArrayLike<unknown>, length: number, type: ScoreType): RowScores {
  const items = Array.from(scores);
  const lists = isList(items[0])
    ? items
    : Array.from({ length }, (_, i) => items.slice(10 * i, 10 * i + 10));
  if (lists.length !== length) {
    throw invalid(
      `it scores ${lists.length} positions, but the space has ${length} digits. Check --space.`,
    );
  }
  const values = new Float64Array(10 * length);
  lists.forEach((list, position) => {
    if (!isList(list) || list.length !== 10) {
      throw invalid(
        `position ${position + 1} is ${quote(list)}. Give ten scores, for the digits 0 to 9.`,
      );
    }
    const nameOf = (digit: number): string => `digit ${digit} at position ${position + 1}`;
    values.set(toProbabilities(list, type, 'all', nameOf), 10 * position);
  });
  return { kind: 'positions', values };
}
