import { numberIn } from '@hedgeset/rows';
import { isBookkeepingName, isRoleName, isSideName, withoutAffix } from './column-names';
import type { Table } from './table';

/** How many times the greatest known logit another class's may be. */
const MOST_TIMES_LARGER = 100;

/** Among numeric columns that match no class, the names of those that seem to score one. */
export function unknownScoreColumns(
  { header = [], sample }: Pick<Table, 'header' | 'sample'>,
  scores: readonly number[],
  others: readonly number[],
): string[] {
  if (others.length === 0) return [];
  const valuesOf = (column: number): number[] =>
    sample.map((row) => numberIn(row[column] ?? '')).filter(Number.isFinite);
  const affixOf = (column: number): string | undefined => withoutAffix(header[column])?.affix;
  const affix = affixOf(scores[0]);
  const areWrapped = affix !== undefined && scores.every((column) => affixOf(column) === affix);
  const known = scores.flatMap(valuesOf);
  const areFractions = known.every((value) => value >= 0 && value <= 1);
  const greatest = known.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  const isLikeScores = (values: number[]): boolean =>
    areFractions && values.every(Number.isInteger)
      ? values.every((value) => value === 0)
      : values.every((value) => Math.abs(value) <= MOST_TIMES_LARGER * greatest);
  const isScore = (column: number): boolean => {
    const name = header[column];
    if (isSideName(name) || isRoleName(name)) return false;
    if (areWrapped) return affixOf(column) === affix;
    const values = valuesOf(column);
    return !isBookkeepingName(name) && values.length > 0 && isLikeScores(values);
  };
  return others.filter(isScore).map((column) => header[column]);
}
