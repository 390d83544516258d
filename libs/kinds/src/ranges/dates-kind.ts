import type { NodeIdentity } from '@hedgeset/dag';
import type { Kind, KindDefinition, Tick } from '../kind';
import { chooseMention } from './choose-mention';
import { dates, datesFromJSON, type DatesSpace } from './dates';
import { dayOf, dayOfDate, dayOfIso, isoOf, nameOfDays, partsOf, roundDay } from './days';
import { DATE_PARSER, findDates } from './find-dates';
import { DATE_ORDERS, type Stretch } from './notation';
import { overlaps, type Quantity } from './quantity-evidence';
import {
  around,
  describeAlternatives,
  multiples,
  quantityKind,
  roundSize,
  type QuantityLine,
} from './quantity-kind';

export const DATES: KindDefinition<DatesSpace> = {
  name: 'dates',
  fromJSON: datesFromJSON,
  text: {
    example: 'dates:1900-01-01..2029-12-31',
    read(argument = '') {
      const ends = argument.split('..');
      return ends.length === 2 ? dates(ends[0], ends[1]) : undefined;
    },
  },
  describe: (set) => (set.nodes[0]?.fromDate === undefined ? undefined : describeAlternatives(set)),
  open: datesKind,
};

const MOST_TICKS = 4;

function datesKind(space: DatesSpace): Kind {
  const range = { from: dayOfIso(space.from)!, to: dayOfIso(space.to)! };
  const quantity: Quantity = {
    load: DATE_PARSER.load,
    noun: 'a date',
    range,
    notation: {
      option: 'dateOrder',
      flag: '--date-order',
      choices: DATE_ORDERS,
      settled: space.dateOrder,
    },
    find: findDates,
    answerIn: (text) =>
      chooseMention(text, findDates, (mentions) =>
        mentions.find(({ readings }) => readings.some((days) => overlaps(days, range))),
      ),
    plain: daysOfValue,
  };
  const line: QuantityLine = {
    unit: 'days',
    name: `dates:${space.from}..${space.to}`,
    identify: (first: number, last: number) => nodeOf(range.from + first, range.from + last),
    round: (column: number, slack: number) => roundDay(range.from + column, slack) - range.from,
    columnOfId: (id: string) => (dayOfIso(id) ?? -Infinity) - range.from,
    picture(example, { nodes }) {
      const truth = range.from + example.truth[0];
      const [from, to] = around([truth, ...nodes.flatMap((n) => [n.from!, n.to!])], range);
      const marks = { step: 1, truth: nameOfDays(truth, truth), ticks: ticksOf(from, to) };
      return { axis: { from, to, truth, marks } };
    },
  };
  return quantityKind(space, line, quantity);
}

/** A number is a year. */
function daysOfValue(value: number | Date): Stretch | undefined {
  const [from, to] =
    typeof value === 'number'
      ? [dayOf(value, 1, 1), Number.isInteger(value) ? dayOf(value, 12, 31) : NaN]
      : [dayOfDate(value), dayOfDate(value)];
  return from <= to ? { from, to } : undefined;
}

function nodeOf(from: number, to: number): NodeIdentity {
  const [fromDate, toDate] = [isoOf(from), isoOf(to)];
  const id = from === to ? fromDate : `${fromDate}..${toDate}`;
  return { id, name: nameOfDays(from, to), from, to, fromDate, toDate };
}

/** At days, or at the starts of months or years. */
function ticksOf(first: number, last: number): Tick[] {
  const apart = (last - first) / MOST_TICKS;
  if (apart < 20)
    return multiples(first, last, roundSize(apart)).map((at) => ({ at, text: isoOf(at) }));
  const months = [1, 2, 3, 6].find((n) => 31 * n >= apart) ?? 12 * roundSize(apart / 365);
  const monthOf = (day: number): number => 12 * partsOf(day)[0] + partsOf(day)[1] - 1;
  return multiples(monthOf(first - 1) + 1, monthOf(last), months).map((month) => {
    const at = dayOf(0, month + 1, 1);
    return { at, text: nameOfDays(at, dayOf(0, month + (months < 12 ? 2 : 13), 0)) };
  });
}
