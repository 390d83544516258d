import { InputError, quote, requireChoice } from '@hedgeset/errors';
import { DECIMAL_MARKS, type NotationOptions } from './notation';

export interface NumbersSpace extends Pick<NotationOptions, 'decimalMark'> {
  readonly kind: 'numbers';
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

const MOST_STEPS = 1e11;
/** A double keeps this many decimal digits. */
const MOST_DIGITS = 15;

/** The amounts `from` to `to`, both included, `step` apart. A node is an interval. */
export function numbers(from: number, to: number, step = 1): NumbersSpace {
  const refuse = (fault: string): never => {
    throw new InputError('invalid_space', `In --space numbers:FROM..TO:STEP, ${fault}.`);
  };
  for (const value of [from, to, step])
    if (!Number.isFinite(value)) refuse(`${quote(value)} is not a number`);
  if (from > to) refuse(`the amounts run from ${from} back to ${to}; swap them`);
  if (step <= 0) refuse(`the step is ${step}; give one above 0`);
  if ((to - from) / step > MOST_STEPS)
    refuse(`the step ${step} makes over 10^11 steps; give a larger step or a shorter range`);
  const space = Object.freeze({ kind: 'numbers', from, to, step } as const);
  const { units, places } = gridOf(space);
  if (places > MOST_DIGITS || units.some((value) => Math.abs(value) >= 10 ** MOST_DIGITS))
    refuse(`the amounts need over ${MOST_DIGITS} digits; give a rounder step or another unit`);
  if ((units[1] - units[0]) % units[2] !== 0)
    refuse(`the step ${step} does not lead from ${from} to ${to}; change the step or an end`);
  return space;
}

export function numbersFromJSON(json: Record<string, unknown>): NumbersSpace {
  const { from, to, step, decimalMark } = json;
  return Object.freeze({
    ...numbers(from as number, to as number, step as number),
    ...(decimalMark !== undefined && {
      decimalMark: requireChoice('decimalMark', decimalMark, DECIMAL_MARKS),
    }),
  });
}

/** Moves the decimal point in the text, which adds no rounding error. */
export function shifted(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + places}`);
}

export interface Grid {
  readonly places: number;
  /** The ends and the step, as whole numbers of the last decimal place. */
  readonly units: readonly number[];
  readonly count: number;
  readonly amountAt: (column: number) => number;
  /** The nearest, which may be outside the space. */
  readonly columnOf: (amount: number) => number;
}

export function gridOf({ from, to, step }: NumbersSpace): Grid {
  const placesOf = (value: number): number => {
    const [digits, exponent] = Math.abs(value).toExponential().split('e');
    return Math.max(0, digits.length - 2) - Number(exponent);
  };
  const places = Math.max(0, ...[from, to, step].map(placesOf));
  const units = [from, to, step].map((value) => shifted(value, places));
  const [first, last, stride] = units;
  return {
    places,
    units,
    count: (last - first) / stride + 1,
    amountAt: (column) => shifted(first + column * stride, -places),
    columnOf: (amount) => Math.floor((shifted(amount, places) - first) / stride + 0.5),
  };
}
