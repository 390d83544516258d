import type { NodeIdentity } from '@hedgeset/dag';
import { quote } from '@hedgeset/errors';
import { invalid, isList, type Row } from '@hedgeset/rows';
import type { Kind, KindDefinition } from '../kind';
import { chooseMention, resultOfWorking } from './choose-mention';
import { findAmounts, NUMBER_PARSER } from './find-amounts';
import { DECIMAL_MARKS, type Mention } from './notation';
import { gridOf, numbers, numbersFromJSON, type NumbersSpace } from './numbers';
import { answersOf, type Quantity } from './quantity-evidence';
import {
  around,
  describeAlternatives,
  multiples,
  quantityKind,
  roundSize,
  type QuantityLine,
} from './quantity-kind';

const NUMBER = String.raw`(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)`;
const WRITTEN = new RegExp(String.raw`^${NUMBER}\.\.${NUMBER}(?::${NUMBER})?$`, 'i');
const MOST_TICKS = 5;

export const NUMBERS: KindDefinition<NumbersSpace> = {
  name: 'numbers',
  fromJSON: numbersFromJSON,
  text: {
    example: 'numbers:0..1000000:0.01',
    read(argument = '') {
      const match = WRITTEN.exec(argument);
      return match ? numbers(+match[1], +match[2], +(match[3] ?? 1)) : undefined;
    },
  },
  describe: (set) => (set.nodes[0]?.step === undefined ? undefined : describeAlternatives(set)),
  open: numbersKind,
};

function numbersKind(space: NumbersSpace): Kind {
  const { step, decimalMark } = space;
  const { count, places, amountAt, columnOf } = gridOf(space);
  const find = (text: string): Mention[] => findAmounts(text, columnOf);
  const quantity: Quantity = {
    load: NUMBER_PARSER.load,
    noun: 'an amount',
    range: { from: 0, to: count - 1 },
    notation: {
      option: 'decimalMark',
      flag: '--decimal-mark',
      choices: DECIMAL_MARKS,
      settled: decimalMark,
    },
    find,
    answerIn: (text) => chooseMention(text, find, resultOfWorking),
    plain(value) {
      if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
      return { from: columnOf(value), to: columnOf(value) };
    },
  };
  const nameOf = (amount: number): string => {
    const [whole, fraction] = amount.toFixed(Number.isInteger(amount) ? 0 : places).split('.');
    const [group, mark] = decimalMark === 'comma' ? '.,' : ',.';
    return whole.replace(/\B(?=(?:\d{3})+$)/g, group) + (fraction ? mark + fraction : '');
  };
  const identify = (first: number, last: number): NodeIdentity => {
    const [from, to] = [amountAt(first), amountAt(last)];
    if (first === last) return { id: String(from), name: nameOf(from), from, to, step };
    const name = `${nameOf(from)}${from < 0 ? ' to ' : '–'}${nameOf(to)}`;
    return { id: `${from}..${to}`, name, from, to, step };
  };
  const columnOfId = (id: string): number | undefined => {
    const amount = id.trim() === '' ? NaN : Number(id);
    if (!Number.isFinite(amount)) return undefined;
    return amountAt(columnOf(amount)) === amount ? columnOf(amount) : undefined;
  };
  const zero = columnOf(0);
  const line: QuantityLine = {
    name: `numbers:${space.from}..${space.to}:${step}`,
    unit: 'amounts',
    zero,
    identify,
    columnOfId,
    picture({ truth: [column] }, { nodes }) {
      const ends = nodes.flatMap(({ from, to }) => [columnOf(from!), columnOf(to!)]);
      const [first, last] = around([column, ...ends], quantity.range);
      const ticks = multiples(first - zero, last - zero, roundSize((last - first) / MOST_TICKS))
        .map((steps) => amountAt(zero + steps))
        .map((at) => ({ at, text: nameOf(at) }));
      const [from, to, truth] = [first, last, column].map(amountAt);
      return { axis: { from, to, truth, marks: { step, truth: nameOf(truth), ticks } } };
    },
  };
  const kind = quantityKind(space, line, quantity);
  return {
    ...kind,
    reading: { ...kind.reading, takesEstimates: true },
    reader(scoreType) {
      const read = kind.reader(scoreType);
      return (row) => {
        const estimate = estimateIn(row);
        return estimate === undefined ? read(row) : answersOf([quantity.plain(estimate)], quantity);
      };
    },
  };
}

/** A regression model's output: one number, alone or in a list. */
function estimateIn({ scores, indices }: Row): number | undefined {
  const isOne = isList(scores) && scores.length === 1 && !isList(indices);
  if (!isOne && typeof scores !== 'number') return undefined;
  const value: unknown = isOne ? scores[0] : scores;
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw invalid(`its score is ${quote(value)}. Give the model's estimate as a number.`);
}
