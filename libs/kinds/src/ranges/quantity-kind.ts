import type { Classes, NodeIdentity } from '@hedgeset/dag';
import { ScoreReader } from '../classes/score-reader';
import type { AnySet } from '../engine';
import type { Example } from '../example';
import type { Kind, Picture } from '../kind';
import type { AnySpace } from '../recipe';
import type { Rounding } from './pieces';
import { cluesIn, readLabel, readQuantity, type Quantity } from './quantity-evidence';
import { rangeKind } from './range-kind';

/** A line of days or amounts, by its columns. */
export interface QuantityLine {
  readonly name: string;
  /** What a column is, in the plural. */
  readonly unit: string;
  readonly zero?: number;
  readonly round?: Rounding;
  identify(first: number, last: number): NodeIdentity;
  columnOfId(id: string): number | undefined;
  picture(example: Example, set: AnySet): Picture;
}

/** The least of 1, 2, 5, 10, 20 and so on that is at least `size`. */
export function roundSize(size: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, size)));
  return [1, 2, 5, 10].map((factor) => factor * power).find((round) => round >= size)!;
}

/** What days and amounts share, beyond being a range. */
export function quantityKind(space: AnySpace, line: QuantityLine, quantity: Quantity): Kind {
  const { range, notation } = quantity;
  const count = range.to - range.from + 1;
  const columnOfId = (id: string): number | undefined => {
    const column = line.columnOfId(id) ?? -1;
    return column >= 0 && column < count ? column : undefined;
  };
  const classes: Classes = {
    count,
    hasNumberIds: true,
    idOf: (column) => line.identify(column, column).id,
    nameOf: (column) => line.identify(column, column).name,
    columnOfId,
    columnOfName: () => undefined,
    rangeOf: (column) => line.identify(column, column) as Required<NodeIdentity>,
  };
  return {
    ...rangeKind({
      line: { name: line.name, count, identify: (first, last) => line.identify(first, last) },
      classes,
      origin: range.from,
      zero: line.zero,
      round: line.round,
      watchedWidth: roundSize(count / 100),
      reportedWidth: roundSize(count / 20),
    }),
    reader(scoreType) {
      const scores = new ScoreReader(classes, scoreType, 'window');
      return (row) =>
        row.scores === undefined
          ? readQuantity(row, quantity)
          : scores.read(row.scores, row.indices);
    },
    options: [notation.option],
    reading: {
      load: quantity.load,
      notation: {
        ...notation,
        cluesIn: (row) => cluesIn(row, quantity),
        settle: (choice) => Object.freeze({ ...space, [notation.option]: choice }),
      },
      labels: {
        unlikely: ['position', 'position-from-1'],
        columnsOf(label) {
          const { from, to } = readLabel(label, quantity);
          const first = Math.max(from, range.from);
          const length = Math.min(to, range.to) - first + 1;
          return Array.from({ length }, (_, i) => first - range.from + i);
        },
      },
    },
    display: {
      words: {
        classes: line.unit,
        noEvidence: `have no answer that is ${quantity.noun} of the space. Check --space.`,
      },
      nameOf(id) {
        const ends = id.split('..').map(columnOfId);
        return ends.includes(undefined) ? id : line.identify(ends[0]!, ends.at(-1)!).name;
      },
      picture: (example, set) => line.picture(example, set),
    },
  };
}

/** "51 or 57". */
export function describeAlternatives({ nodes }: AnySet): string {
  return nodes
    .toSorted((a, b) => a.from! - b.from!)
    .map((node) => node.name)
    .join(' or ');
}

/** The part of `range` around some values, for a picture. */
export function around(values: number[], range: Quantity['range']): [first: number, last: number] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max(5, Math.round((most - least) / 6));
  return [Math.max(range.from, least - margin), Math.min(range.to, most + margin)];
}

/** The multiples of `size` from `first` to `last`. */
export function multiples(first: number, last: number, size: number): number[] {
  const start = Math.ceil(first / size);
  return Array.from({ length: Math.floor(last / size) - start + 1 }, (_, i) => (start + i) * size);
}
