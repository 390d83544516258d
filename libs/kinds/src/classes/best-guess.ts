import type { Classes, NodeIdentity } from '@hedgeset/dag';
import { toUnits, UNIT, type ChosenNode, type RowScores } from '@hedgeset/solver';
import { argmax } from '@hedgeset/stats';
import type { SetNode } from '../engine';
import { bestColumn, isRowScores, type Evidence } from '../example';

export function toProbability(units: number): number {
  return Math.min(1, units / UNIT);
}

export function toSetNode({ identity, size, mass }: ChosenNode): SetNode {
  return Object.assign({}, identity, { size, mass: toProbability(mass) });
}

export function identityOf(classes: Classes, column: number): NodeIdentity {
  return { id: classes.idOf(column), name: classes.nameOf(column), ...classes.rangeOf?.(column) };
}

/** By the fitted `scores`. Of an LLM's classes, only those that it named are in the running. */
export function likeliestClass(
  evidence: Evidence,
  scores: RowScores,
  identify: (column: number) => NodeIdentity,
): ChosenNode {
  const massOf = massesOf(scores);
  const named = evidence.answers && isRowScores(evidence) && evidence.kind === 'sparse';
  const column = named
    ? evidence.columns[argmax(evidence.columns.map(massOf))]
    : likeliestColumn(scores);
  return { identity: identify(column), size: 1, mass: massOf(column) };
}

function likeliestColumn(scores: RowScores): number {
  if (scores.kind === 'pieces') return scores.starts[argmax(scores.values)];
  if (scores.kind !== 'positions') return bestColumn(scores)!;
  let column = 0;
  for (let at = 0; at < scores.values.length; at += 10)
    column = 10 * column + argmax(scores.values.subarray(at, at + 10));
  return column;
}

/** Each column's mass in units, as the solvers round it, without spelling out the whole row. */
export function massesOf(scores: RowScores): (column: number) => number {
  const { values } = scores;
  switch (scores.kind) {
    case 'dense':
      return (column) => toUnits(values[column]);
    case 'weights':
      return (column) => toUnits(values[column] / scores.total);
    case 'sparse': {
      const listed = new Map(scores.columns.map((column, i) => [column, values[i]]));
      return (column) => toUnits(listed.get(column) ?? scores.rest);
    }
    case 'pieces':
      return (column) => toUnits(values[scores.starts.findLastIndex((start) => start <= column)]);
    case 'positions':
      return (column) =>
        toUnits(
          [...String(column).padStart(values.length / 10, '0')].reduce(
            (product, digit, position) => product * values[10 * position + Number(digit)],
            1,
          ),
        );
  }
}
