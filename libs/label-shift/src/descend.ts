import { dot, minimise, type SmoothFunction } from '@hedgeset/stats';

/** Told roughly what share of the work is done, from 0 to 1. It may fall. */
export type OnShare = (share: number) => void;

/** `minimise`, with its progress: how many of the digits that the gradient must lose are gone. */
export function descend(
  loss: SmoothFunction,
  start: Float64Array,
  tolerance: number,
  onShare?: OnShare,
): Float64Array {
  let firstDigits: number | undefined;
  const watched: SmoothFunction = (point, gradient) => {
    const value = loss(point, gradient);
    const digits = Math.log(Math.max(1, dot(gradient, gradient) / tolerance));
    firstDigits ??= digits;
    onShare?.(digits < firstDigits ? 1 - digits / firstDigits : 0);
    return value;
  };
  return minimise(watched, start, tolerance);
}
