import { bandOf, fifthsOf } from '@hedgeset/walk';
import { watchEach, type Items } from '@hedgeset/formats';
import { creditOf, type Example, type Kind, type Measure } from '@hedgeset/kinds';
import { Tally } from './tally';

/** Each evaluated row's sureness beside its result, as the bands are known only at the end. */
export class DifficultyLog {
  private readonly sureness: number[] = [];
  /** NaN for an abstention. */
  private readonly credits: number[] = [];
  private readonly sizes: number[] = [];

  constructor(private readonly kind: Kind) {}

  watch(examples: Items<Example>): AsyncIterable<Example> {
    return watchEach(examples, ({ scores }) => this.sureness.push(this.kind.sureness(scores)));
  }

  /** In the order in which the rows were watched. */
  add(measure: Measure): void {
    this.credits.push(measure.abstained ? NaN : creditOf(measure));
    this.sizes.push(measure.size);
  }

  /** Where the fifths begin, as nearly as ties allow. */
  get fifths(): number[] {
    return fifthsOf(this.sureness).cuts;
  }

  /** By band, from the least sure. */
  tallies(cuts: readonly number[]): Tally[] {
    const tallies = [0, ...cuts].map(() => new Tally());
    this.credits.forEach((credit, row) => {
      const tally = tallies[bandOf(this.sureness[row], cuts)];
      if (Number.isNaN(credit)) tally.abstained++;
      else tally.add(1, credit, this.sizes[row]);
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
