import type { Pieces } from '@hedgeset/solver';
import { widthOf, type Span } from './answers';
import { bumpsOf, massBetween, type Bump, type Spread } from './spread';

/** Pieces grow with their distance from an answer: slowly where the truth may be, and then fast. */
const NEAR_GROWTH = 0.12;
const FAR_GROWTH = 1.5;
/** A kernel has under 5% of its mass past this many scales. */
const SCALES_REACHED = 3;
/** The widest kernels, up to this weight in all, get only coarse pieces. */
const COARSE_WEIGHT = 0.02;
/** Beside a coarse answer such as a month, the first piece is this share of it. */
const FIRST_PIECE = 1 / 12;
const MIDDLE_LEAD = 1e-3;

/** A column at which people would start an interval, within about `slack` of the one given. */
export type Rounding = (column: number, slack: number) => number;

/** A row's probabilities, in a number of pieces that depends on its answers and barely on `count`. */
export function piecesOf(
  answers: readonly Span[],
  spread: Spread,
  count: number,
  round: Rounding = (column) => column,
): Pieces {
  const spans = answers.length > 0 ? answers : usualSpans(spread);
  const weights = answers.length === 1 ? spread.unanimous : spread.split;
  // With no answer, the truth is only somewhere around the usual labels.
  const kernels =
    answers.length > 0
      ? bumpsOf(spans, spread, count)
      : bumpsOf(spans, { ...spread, absolute: [1], relative: [], power: 1 }, count);
  const weightOf = (kernel: number): number =>
    answers.length > 0 ? weights[kernel] : 1 - weights.at(-1)!;
  const starts = startsAround(spans, reachOf(kernels, weightOf), count, round);
  const values = new Float64Array(starts.length - 1).fill(weights.at(-1)! / count);
  kernels.forEach((bumps, kernel) => {
    const weight = weightOf(kernel);
    for (const bump of bumps) {
      for (let piece = 0; piece < values.length; piece++) {
        const [start, end] = [starts[piece], starts[piece + 1]];
        values[piece] += (weight * massBetween(bump, start, end)) / (end - start);
      }
    }
  });
  return { kind: 'pieces', starts, values };
}

/** The middle value stands a little above the rest, so that the run is given only where it pays its price. */
function usualSpans({ usual: [from, to] }: Spread): Span[] {
  const middle = Math.floor((from + to) / 2);
  return [
    { from, to, mass: 1 },
    { from: middle, to: middle, mass: MIDDLE_LEAD / (to - from + 1) },
  ];
}

function reachOf(kernels: readonly Bump[][], weightOf: (kernel: number) => number): number {
  const widestFirst = kernels
    .map((bumps, kernel) => ({
      scale: Math.max(...bumps.map(({ scale }) => scale)),
      weight: weightOf(kernel),
    }))
    .sort((a, b) => b.scale - a.scale);
  let passed = 0;
  return (
    SCALES_REACHED *
    (widestFirst.find(({ weight }) => (passed += weight) > COARSE_WEIGHT)?.scale ?? 0)
  );
}

/** Every answer's ends, and growing steps from each towards the next. */
function startsAround(
  spans: readonly Span[],
  reach: number,
  count: number,
  round: Rounding,
): number[] {
  const firstPiece = new Map<number, number>();
  for (const span of spans) {
    const width = Math.ceil(FIRST_PIECE * widthOf(span));
    for (const edge of [span.from, span.to + 1])
      firstPiece.set(edge, Math.min(width, firstPiece.get(edge) ?? width));
  }
  const edges = [...new Set([0, ...firstPiece.keys(), count])].sort((a, b) => a - b);
  const offsets = (edge: number, room: number): number[] => {
    const found: number[] = [];
    const least = firstPiece.get(edge) ?? Infinity;
    for (
      let offset = least;
      offset < room;
      offset += Math.max(least, Math.floor(offset * (offset < reach ? NEAR_GROWTH : FAR_GROWTH)))
    )
      found.push(offset);
    return found;
  };
  return edges.flatMap((left, i) => {
    const right = edges[i + 1];
    // An answer with no other inside it stays whole.
    if (right === undefined || spans.some(({ from, to }) => from === left && to + 1 === right))
      return left;
    const room = (right - left) / (firstPiece.has(left) && firstPiece.has(right) ? 2 : 1);
    const cutsFrom = (edge: number, direction: number): number[] =>
      offsets(edge, room).map((offset, i, all) =>
        round(edge + direction * offset, offset - (all[i - 1] ?? 0)),
      );
    const cuts = [...cutsFrom(left, 1), ...cutsFrom(right, -1)].filter(
      (cut) => left < cut && cut < right,
    );
    return [left, ...new Set(cuts.sort((a, b) => a - b))];
  });
}
