import { detached, type Evidence, type Input } from '@hedgeset/kinds';
import { shuffled, sum, type Random } from '@hedgeset/stats';

/** Some rows of a target or, of traffic, how many were predicted as each group. */
export interface TargetHalf {
  readonly sample: readonly Evidence[];
  readonly counts?: Float64Array;
}

/** Enough to estimate a class mix. The counts that a guarantee rests on use every row. */
export const MOST_SCORES_KEPT = 25_000_000;
export const MOST_ROWS_KEPT = 100_000;
/** A full sample keeps this share of its rows. */
const THINNING = 0.8;

/** A bounded sample in which every row has the same chance, as a file may be sorted. */
export class FairSample {
  private rows: Evidence[] = [];
  private scores = 0;
  private chance = 1;

  constructor(private readonly random: Random) {}

  add(input: Input): void {
    if (this.random() >= this.chance) return;
    this.rows.push(detached(input).scores);
    this.scores += input.scores.values.length;
    if (this.rows.length <= MOST_ROWS_KEPT && this.scores <= MOST_SCORES_KEPT) return;
    this.chance *= THINNING;
    this.rows = this.rows.filter(() => this.random() < THINNING);
    this.scores = sum(this.rows.map(({ values }) => values.length));
  }

  halves(): TargetHalf[] {
    const rows = shuffled(this.rows, this.random);
    const middle = rows.length >> 1;
    return [{ sample: rows.slice(0, middle) }, { sample: rows.slice(middle) }];
  }
}

/** A coin for each row makes the halves independent. Far more rows than are used are first thinned. */
export function halvesOfCounts(counts: Float64Array, random: Random): TargetHalf[] {
  const share = Math.min(1, (10 * MOST_ROWS_KEPT) / sum(counts));
  const halves = [0, 1].map(() => new Float64Array(counts.length));
  counts.forEach((count, group) => {
    for (let left = Math.round(share * count); left > 0; left--)
      halves[Number(random() < 0.5)][group]++;
  });
  return halves.map((half) => ({ sample: [], counts: half }));
}
