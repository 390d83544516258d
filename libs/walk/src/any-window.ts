import type { ErrorRates } from './miss-count';

// A stream's rows may be taken whenever, and from wherever, their misses suggest. So only windows on
// a fixed grid are used, and each has a share of the risk. The shares sum to at most 1.

/** Rows of a stream, counted from a start that did not depend on them. */
export interface Window {
  readonly first: number;
  readonly rows: number;
  readonly share: number;
}

const LENGTHS = [20];
while (LENGTHS.length < 50) LENGTHS.push(Math.ceil(1.25 * LENGTHS.at(-1)!));
const STRIDES_A_LENGTH = 8;
/** Later windows are needed only once the first rows have been dropped. */
const SHARE_AT_START = 0.75;

/** A marginal promise is made from a PAC one with these. See docs/methods.md. */
const MARGINAL = { delta: 0.2, margin: 1.04 };

/** The longest window of the grid within the rows from `from` to before `to`; nothing if they are very few. */
export function windowWithin(from: number, to: number): Window | undefined {
  return LENGTHS.map((rows) => {
    const stride = Math.ceil(rows / STRIDES_A_LENGTH);
    const place = Math.ceil(from / stride);
    const ofLength = place === 0 ? SHARE_AT_START : (1 - SHARE_AT_START) / (place * (place + 1));
    return { first: place * stride, rows, share: ofLength / LENGTHS.length };
  }).findLast(({ first, rows }) => first + rows <= to);
}

/** What a window must be calibrated at, for `rates` to hold whichever window is picked. */
export function ratesForShare({ epsilon, delta }: ErrorRates, share: number): Required<ErrorRates> {
  return delta === undefined
    ? { epsilon: epsilon / MARGINAL.margin, delta: MARGINAL.delta * share }
    : { epsilon, delta: delta * share };
}
