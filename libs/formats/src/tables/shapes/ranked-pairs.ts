import { numberIn, type FileRow } from '@hedgeset/rows';
import { isNumber, isPlainInteger, isText } from '../cells';
import { isScoreName } from '../column-names';
import type { Columns } from './columns';

type Pair = readonly [name: number, score: number];

/** `label_1, score_1, label_2, score_2`: a class and its score share a number, and the best comes first. */
export function rankedRows(columns: Columns): AsyncIterable<FileRow> | undefined {
  const { header, table } = columns;
  const byRank = new Map<number, number[]>();
  for (const column of columns.all) {
    const rank = Number(/^\D*(\d+)\D*$/.exec(header[column])?.[1]);
    if (rank >= 0 && !byRank.get(rank)?.push(column)) byRank.set(rank, [column]);
  }
  const isScore = (c: number): boolean =>
    columns.fractional.includes(c) || (isScoreName(header[c]) && columns.filled(c).every(isNumber));
  const isName = (c: number): boolean => columns.filled(c).some(isText);
  const isCode = (c: number): boolean =>
    /label|class|pred|top|id|ind/i.test(header[c]) && columns.filled(c).every(isPlainInteger);
  const pairs: Pair[] = [];
  for (let rank = byRank.has(0) ? 0 : 1; byRank.has(rank); rank++) {
    const scores = byRank.get(rank)!.filter(isScore);
    const others = byRank.get(rank)!.filter((c) => !scores.includes(c));
    const name =
      others.find((c) => columns.holdsClasses(c)) ?? others.find(isName) ?? others.find(isCode);
    if (scores.length !== 1 || name === undefined) return undefined;
    pairs.push([name, scores[0]]);
  }
  const isRanked = (row: readonly string[]): boolean => {
    const filled = pairs.filter(([name]) => row[name]);
    return (
      new Set(filled.map(([name]) => row[name])).size === filled.length &&
      filled.every(([name, score], i) => {
        // Named classes need no more proof; numbers could be one-hot labels.
        if (i === 0 || isText(row[name])) return true;
        return numberIn(row[score] ?? '') <= numberIn(row[filled[i - 1][1]] ?? '');
      })
    );
  };
  const isEnough =
    pairs.length > 1 ||
    (pairs.length === 1 && columns.holdsClasses(pairs[0][0]) && isName(pairs[0][0]));
  return isEnough && table.sample.every(isRanked) ? rows(columns, pairs) : undefined;
}

function rows(columns: Columns, pairs: readonly Pair[]): AsyncGenerator<FileRow> {
  columns.note('the best few classes with their scores', pairs[0]);
  return columns.rows(pairs.flat(), (line) => {
    const scores = pairs
      .filter(([name, score]) => line.cells[name] || isNumber(line.cells[score]))
      .map(([name, score]) => ({ label: line.cells[name], score: columns.score(line, score) }));
    return { scores };
  });
}
