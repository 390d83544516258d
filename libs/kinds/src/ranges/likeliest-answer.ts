import type { Line } from '@hedgeset/dag';
import { toUnits, type ChosenNode, type RowScores } from '@hedgeset/solver';
import { massesOf } from '../classes/best-guess';
import { widthOf, type Answers, type Span } from './answers';

/** Shares that differ by less are the same but for rounding. */
const TIE = 1e-9;

/**
 * The answer with the greatest share, as it was given: "the 1990s" stays a decade. Of answers that
 * tie, it is the one where the fitted `scores` are densest.
 */
export function likeliestAnswer(
  answers: Answers,
  scores: RowScores,
  line: Line,
  origin: number,
): ChosenNode {
  const inSpace = answers.values
    .map((span) => ({
      ...span,
      from: Math.max(0, span.from - origin),
      to: Math.min(line.count - 1, span.to - origin),
    }))
    .filter(({ from, to }) => from <= to);
  const whole = inSpace.filter(({ isUnfinished }) => !isUnfinished);
  const given = tallied(whole.length > 0 ? whole : inSpace);
  const most = given.reduce((greatest, { mass }) => Math.max(greatest, mass), 0);
  const best = given
    .filter(({ mass }) => mass >= most * (1 - TIE))
    .map((span) => ({ ...span, mass: massIn(span, scores) }))
    .reduce((a, b) => (b.mass / widthOf(b) > a.mass / widthOf(a) ? b : a));
  return { identity: line.identify(best.from, best.to), size: widthOf(best), mass: best.mass };
}

function tallied(spans: readonly Span[]): Span[] {
  const distinct = new Map<string, Span>();
  for (const { from, to, mass } of spans) {
    const key = `${from} ${to}`;
    distinct.set(key, { from, to, mass: mass + (distinct.get(key)?.mass ?? 0) });
  }
  return [...distinct.values()];
}

function massIn({ from, to }: Span, scores: RowScores): number {
  let mass = 0;
  if (scores.kind === 'pieces') {
    scores.values.forEach((value, i) => {
      const shared = Math.min(to + 1, scores.starts[i + 1]) - Math.max(from, scores.starts[i]);
      if (shared > 0) mass += shared * toUnits(value);
    });
  } else {
    const massOf = massesOf(scores);
    for (let column = from; column <= to; column++) mass += massOf(column);
  }
  return mass;
}
