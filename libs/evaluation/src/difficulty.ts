import { bandOf, cutsAt } from '@hedgeset/calibration';
import type { Example, Kind, Measure } from '@hedgeset/kinds';
import { Tally } from './tally';

const FIFTHS = [0.2, 0.4, 0.6, 0.8];

/** Each evaluated row's sureness beside its result, as the bands are known only at the end. */
export class DifficultyLog {
  private readonly sureness: number[] = [];
  /** The set's size plus 1, negative for a miss; 0 for an abstention. */
  private readonly results: number[] = [];

  constructor(private readonly kind: Kind) {}

  async *watch(examples: AsyncIterable<Example> | Iterable<Example>): AsyncGenerator<Example> {
    for await (const example of examples) {
      this.sureness.push(this.kind.sureness(example.scores));
      yield example;
    }
  }

  /** In the order in which the rows were watched. */
  add({ abstained, covered, size }: Measure): void {
    this.results.push(abstained ? 0 : covered ? size + 1 : -size - 1);
  }

  /** Where the fifths begin, as nearly as ties allow. */
  get fifths(): number[] {
    return cutsAt(this.sureness, FIFTHS);
  }

  /** By band, from the least sure. */
  tallies(cuts: readonly number[]): Tally[] {
    const tallies = [0, ...cuts].map(() => new Tally());
    this.results.forEach((result, row) => {
      const tally = tallies[bandOf(this.sureness[row], cuts)];
      if (result === 0) tally.abstained++;
      else tally.add(1, Number(result > 0), Math.abs(result) - 1);
    });
    return tallies;
  }
}

/** Such as "0.41 to 0.63". Digits are added until the cuts differ from each other and from 1. */
export function bandNames(cuts: readonly number[]): string[] {
  const shownWith = (digits: number): number[] =>
    cuts.map((cut) => Number(cut.toPrecision(digits)));
  const ends = [...cuts, 1];
  let digits = 2;
  while (digits < 16 && new Set([...shownWith(digits), 1]).size < new Set(ends).size) digits++;
  const shown = shownWith(digits);
  if (cuts.length === 0) return ['all rows'];
  return [
    `under ${shown[0]}`,
    ...shown.map((cut, i) =>
      i + 1 < shown.length ? `${cut} to ${shown[i + 1]}` : `${cut} or more`,
    ),
  ];
}
