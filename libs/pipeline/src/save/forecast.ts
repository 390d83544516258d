import { fifthsOf } from '@hedgeset/walk';
import {
  creditOf,
  detached,
  surenessBy,
  type Engine,
  type Example,
  type Outcome,
  type Recipe,
} from '@hedgeset/kinds';
import type { Forecast, Steps } from '@hedgeset/model';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { collect } from '../collect';
import { mapRows, type Run } from '../trace/map-rows';
import { isQuick, usesHighs } from '../trace/row-cost';

const MOST_ROWS = 4000;
const MOST_SLOW_ROWS = 500;
const MOST_HIGHS_ROWS = 50;
const MOST_SCORES = 1_000_000;

/** A uniform sample of the calibration rows, to show what the answers will be like. */
export class ForecastSample {
  readonly examples: Example[] = [];
  private readonly random = seededRandom(0);
  private room: number | undefined;
  private seen = 0;

  constructor(private readonly recipe: Recipe) {}

  add(example: Example): void {
    const most = isQuick(this.recipe)
      ? MOST_ROWS
      : usesHighs(this.recipe)
        ? MOST_HIGHS_ROWS
        : MOST_SLOW_ROWS;
    this.room ??= Math.min(most, Math.ceil(MOST_SCORES / (example.scores.values.length || 1)));
    const place =
      this.seen++ < this.room ? this.examples.length : randomIndex(this.seen, this.random);
    if (place < this.room) this.examples[place] = detached(example);
  }
}

export async function forecastOf(
  engine: Engine,
  examples: readonly Example[],
  step: Steps,
  run: Run,
): Promise<Forecast> {
  const { abstention } = engine.recipe;
  const outcomes = (await collect(mapRows(engine, { name: 'assess', step }, examples, run))).flat();
  const answered = outcomes.filter(({ abstained }) => !abstained);
  const mean = (rows: Outcome[], value: (outcome: Outcome) => number): number =>
    sum(rows.map(value)) / rows.length;
  const { fifthOf } = fifthsOf(examples.map(({ scores }) => surenessBy(engine.recipe)(scores)));
  const hardest = outcomes.filter((_, row) => fifthOf[row] === 0);
  return {
    rows: outcomes.length,
    ...(abstention
      ? { answeredShare: answered.length / outcomes.length }
      : { hardestCoverage: mean(hardest, creditOf) }),
    ...(answered.length > 0 && {
      meanSize: mean(answered, ({ size }) => size),
      paddedShare: mean(answered, ({ isPadded = false }) => Number(isPadded)),
      anythingShare: mean(answered, ({ isAnything }) => Number(isAnything)),
    }),
    ...(answered[0]?.keptFraction !== undefined && {
      meanKeptFraction: mean(answered, ({ keptFraction }) => keptFraction!),
    }),
  };
}
