import { bandOf, fifthsOf } from '@hedgeset/walk';
import { watchEach, type Items } from '@hedgeset/formats';
import { bandSurenessBy, creditOf, surenessBy, type Example, type Measure } from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { Tally } from './tally';

/** Each evaluated row's sureness beside its result, as the bands are known only at the end. */
export class DifficultyLog {
  private readonly sureness: number[] = [];
  /** What the model's own bands are cut on, if it has any. */
  private readonly bandSureness: number[] = [];
  /** NaN for an abstention. */
  private readonly credits: number[] = [];
  private readonly sizes: number[] = [];

  constructor(private readonly file: ModelFile) {}

  watch(examples: Items<Example>): AsyncIterable<Example> {
    const shown = surenessBy(this.file);
    const banded = this.file.conditional?.cuts && bandSurenessBy(this.file);
    return watchEach(examples, ({ scores }) => {
      const sureness = shown(scores);
      this.sureness.push(sureness);
      if (banded) this.bandSureness.push(banded === shown ? sureness : banded(scores));
    });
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
  tallies(cuts: readonly number[], sureness = this.sureness): Tally[] {
    const tallies = [0, ...cuts].map(() => new Tally());
    this.credits.forEach((credit, row) => {
      const tally = tallies[bandOf(sureness[row], cuts)];
      if (Number.isNaN(credit)) tally.abstained++;
      else tally.add(1, credit, this.sizes[row]);
    });
    return tallies;
  }

  /** The same, by the bands that the model has a threshold for. */
  get ownBands(): Tally[] {
    return this.tallies(this.file.conditional!.cuts!, this.bandSureness);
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
