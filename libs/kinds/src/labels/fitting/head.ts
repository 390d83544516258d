import { chancesOf, fitChoices, sum, type Chosen } from '@hedgeset/stats';

/** A row that lists only its best classes, best first. */
export interface List {
  readonly columns: readonly number[];
  readonly scores: readonly number[];
}

/** With these weights, the listed classes and the rest keep the scores that they were given. */
export const UNFITTED_HEAD = [1, 0, 0, 0, 0, 0, 1, 0, 0, 0];
const RIDGE = 1;
const LEAST_SCORE = 1e-9;
/** Below this, what is left of 1 is mostly rounding. */
const LEAST_REST = 1e-6;

/** The features of each listed class, and last of "another". */
function alternativesOf({ scores }: List): number[][] {
  const logOf = (score: number): number => Math.log(Math.max(score, LEAST_SCORE));
  const rest = Math.max(1 - sum(scores), LEAST_REST);
  const isAt = (rank: number, wanted: number): number => Number(rank === wanted);
  return [
    ...scores.map((score, rank) => [
      logOf(score),
      score,
      isAt(rank, 0),
      isAt(rank, 1),
      isAt(rank, 2),
      0,
      0,
      0,
      0,
      0,
    ]),
    [0, 0, 0, 0, 0, 1, Math.log(rest), rest, logOf(scores.at(-1)!), scores[0]],
  ];
}

/** The chance of each listed class, and last of "another". */
export function headChances(list: List, weights: readonly number[]): number[] {
  return chancesOf(alternativesOf(list), weights);
}

export function fitHead(rows: readonly { list: List; label: number }[]): number[] {
  function* choices(): Generator<Chosen> {
    for (const { list, label } of rows) {
      const rank = list.columns.indexOf(label);
      yield { alternatives: alternativesOf(list), chosen: rank < 0 ? list.columns.length : rank };
    }
  }
  return fitChoices(choices(), UNFITTED_HEAD, RIDGE);
}
