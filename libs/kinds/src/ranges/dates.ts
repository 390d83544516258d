import { InputError, quote, requireChoice } from '@hedgeset/errors';
import { dayOfIso } from './days';
import { DATE_ORDERS, type NotationOptions } from './notation';

export interface DatesSpace extends Pick<NotationOptions, 'dateOrder'> {
  readonly kind: 'dates';
  readonly from: string;
  readonly to: string;
}

/** The days `from` to `to`, both included and written like "1994-03-21". A node is an interval. */
export function dates(from: string, to: string): DatesSpace {
  for (const day of [from, to]) {
    if (dayOfIso(day) === undefined)
      throw new InputError(
        'invalid_space',
        `${quote(day)} is not a day of the calendar. Write --space like dates:1900-01-01..2029-12-31.`,
      );
  }
  if (from > to)
    throw new InputError('invalid_space', `The dates run from ${from} back to ${to}; swap them.`);
  return Object.freeze({ kind: 'dates', from, to });
}

export function datesFromJSON({ from, to, dateOrder }: Record<string, unknown>): DatesSpace {
  return Object.freeze({
    ...dates(from as string, to as string),
    ...(dateOrder !== undefined && {
      dateOrder: requireChoice('dateOrder', dateOrder, DATE_ORDERS),
    }),
  });
}
