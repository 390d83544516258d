import { InputError, quote } from '@hedgeset/errors';
import { choiceOption, type OptionTable } from '@hedgeset/options';
import type { Notation } from '../kind';

export const DATE_ORDERS = ['month-first', 'day-first'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

export interface NotationOptions {
  /** How 03/04/1994 is read. By default the calibration rows settle it. */
  readonly dateOrder?: (typeof DATE_ORDERS)[number];
  /** How 1,234 and 1.234 are read. By default the calibration rows settle it. */
  readonly decimalMark?: (typeof DECIMAL_MARKS)[number];
}

export const NOTATION_OPTIONS = {
  dateOrder: choiceOption(DATE_ORDERS, 'for dates: how 03/04/1994 is read, if no row shows it'),
  decimalMark: choiceOption(DECIMAL_MARKS, 'for numbers: how 1,234 is read, if no row shows it'),
} satisfies OptionTable<NotationOptions>;

/** In days or steps, with both ends included. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** A date or an amount in a text. */
export interface Mention {
  readonly text: string;
  readonly start: number;
  /** Under each of the two notations; nothing where it is impossible. */
  readonly readings: readonly (Stretch | undefined)[];
}

export function isAmbiguous({ readings: [first, second] }: Mention): boolean {
  return first !== undefined && second !== undefined && first.from !== second.from;
}

export function readingOf(
  mention: Mention,
  { flag, choices, settled }: Notation,
): Stretch | undefined {
  if (settled !== undefined) return mention.readings[choices.indexOf(settled)];
  if (!isAmbiguous(mention)) return mention.readings[0] ?? mention.readings[1];
  throw new InputError(
    'ambiguous_input',
    `${quote(mention.text)} can be read in two ways, and the calibration rows do not settle which. Calibrate with ${flag} ${choices.join(` or ${flag} `)}.`,
  );
}
