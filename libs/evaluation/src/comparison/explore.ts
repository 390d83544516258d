import { allowedMisses, missCountTest, rowsNeeded } from '@hedgeset/calibration';
import { InputError } from '@hedgeset/errors';
import { creditOf, kindOf, type AnySpace, type Example } from '@hedgeset/kinds';
import {
  engineFor,
  errorRatesFor,
  recipeFor,
  type LimitOptions,
  type MultiLabelOptions,
  type RateOptions,
  type SetSettings,
} from '@hedgeset/model';
import {
  ConditionalPlan,
  rescalingFitter,
  SanityCheck,
  SelectivePlan,
  withLimit,
  type ConditionalOptions,
  type ExampleSource,
  type FitOptions,
  type Plan,
} from '@hedgeset/stages';
import { shuffled, sum } from '@hedgeset/stats';
import type { Coverage, DifficultySlice, RecallFigures } from '../evaluation';
import type { ExampleView } from '../example-view';
import { PrecisionTally } from '../precision';
import { Tally } from '../tally';
import { Gallery, type ExampleLists } from './gallery';
import { fifthsOf, readPool } from './pool';
import { FIRST_SAMPLE_ROWS, nextSampleRows, orAll, type ExploreProgress } from './refinement';
import { sweeper, type Trial } from './sweep';

export type { ExampleFilter, ExampleLists } from './gallery';
export type { ExploreProgress } from './refinement';

export interface ExploreWatcher {
  /** Called for every row. */
  readonly onStage?: (progress: ExploreProgress) => void;
  /** Hears the figures of each sample before the last, from the smallest. */
  readonly onSample?: (exploration: Exploration) => void;
}

export interface ExploreOptions
  extends
    ExampleSource,
    ExploreWatcher,
    SetSettings,
    RateOptions,
    FitOptions,
    LimitOptions,
    MultiLabelOptions,
    Pick<ConditionalOptions, 'conditional'> {}

/** With a limit, coverage and sizes are over the answered rows, and null if there are none. */
export interface ExploredPoint extends Coverage, RecallFigures {
  readonly epsilon: number;
  readonly delta?: number;
  readonly meanKeptFraction?: number;
  readonly answeredShare: number;
  /** Fifths of the rows, least sure first. Ties can make fewer. */
  readonly byDifficulty: readonly DifficultySlice[];
  readonly examples: ExampleLists;
  readonly warnings: readonly string[];
}

/** One rule and m at every epsilon, so that a page can move epsilon without asking again. */
export interface Exploration {
  readonly space: string;
  readonly kind: string;
  readonly abstains: boolean;
  /** The rows that were read. The next two add up to it, unless this is a sample. */
  readonly totalRows: number;
  readonly calibrationRows: number;
  readonly fitRows: number;
  readonly points: readonly ExploredPoint[];
  /** The distinct sets that the points' examples refer to. */
  readonly views: readonly ExampleView[];
  readonly warnings: readonly string[];
}

export const EXPLORED_EPSILONS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50].map(
  (percent) => percent / 100,
);
const LARGEST_EPSILON = Math.max(...EXPLORED_EPSILONS);
/** These two bound the memory that the rows and their measures take. */
const MOST_ROWS = 100_000;
const MOST_SCORES = 25_000_000;

const ONLY_A_SAMPLE =
  'A sample proves less than all the rows do, so the saved model may answer more rows than this.';

/**
 * Fits as `calibrate` would at `options.epsilon`. Then it calibrates on ever larger samples of the other
 * rows, and last on them all, which gives `calibrate`'s own thresholds. No rows are held out to measure on:
 * with a limit, a part of the rows may answer nothing where all of them answer most.
 */
export async function explore(options: ExploreOptions): Promise<Exploration> {
  const { conditional, delta, onStage, onSample } = options;
  const asked = errorRatesFor(options);
  const requested = withLimit(recipeFor(options), options, asked.epsilon);
  if (conditional && (conditional !== 'difficulty' || requested.abstention)) {
    throw new InputError(
      'invalid_option',
      'The explorer takes --conditional only as difficulty, and then without a size limit.',
    );
  }
  const planAt = (epsilon: number, space: AnySpace): Plan => {
    const rates = errorRatesFor({ epsilon, delta });
    return requested.abstention
      ? new SelectivePlan(rates)
      : new ConditionalPlan({ conditional }, rates, space);
  };
  const pool = await readPool(
    { ...options, keepsReplies: true },
    // As in `compare`, the price rule tries whether a fit helps. The mass rule can take minutes to.
    { ...requested, rule: 'price' },
    (space, settings) => ({
      // The largest epsilon is the first to have rows enough for bands.
      fitters: [rescalingFitter(space, settings), planAt(LARGEST_EPSILON, space).fitter],
      epsilon: asked.epsilon,
      spareRows: (census) => planAt(asked.epsilon, space).spareRows(census),
    }),
    { mostRowsLike, onProgress: onStage },
  );
  const { space } = pool.recipe;
  const examples = shuffled(pool.examples, pool.random);
  // Refuses, with the number of rows needed, if even the largest epsilon has too few.
  missCountTest(examples.length, planAt(LARGEST_EPSILON, space).rates);
  const check = new SanityCheck(space);
  for (const example of examples) check.add(example);
  const warnings = [...pool.warnings, ...check.warnings()];

  const engine = await engineFor({ ...pool.recipe, rule: requested.rule });
  const sweep = sweeper(engine, { ...pool, examples });
  const gallery = new Gallery(engine, examples);
  async function exploreSample(rows: number): Promise<Exploration> {
    const sample = examples.slice(0, rows);
    const isWhole = rows === pool.rows;
    const plans = EXPLORED_EPSILONS.map((epsilon) => planAt(epsilon, space)).filter(
      ({ rates }) => allowedMisses(rows, rates) >= 0,
    );
    const trials = await sweep(plans, rows, (share) =>
      onStage?.({ stage: 'measuring', rows, share }),
    );
    const fifths = await fifthsOf(space, sample);
    const { views, lists } = gallery.of(trials, fifths.fifthOf);
    return {
      space: kindOf(space).summary,
      kind: space.kind,
      abstains: requested.abstention !== undefined,
      totalRows: pool.rows + pool.setAside.length,
      calibrationRows: rows,
      fitRows: pool.setAside.length,
      points: trials.map((trial, point) => {
        const precision = new PrecisionTally();
        trial.measures.forEach((measure, row) => precision.add(sample[row].truth, measure));
        return {
          ...pointOf(trial, fifths),
          ...precision.figures(space),
          examples: lists[point],
          // A walk's warnings speak of the model, which only all the rows make.
          warnings: isWhole ? trial.warnings : requested.abstention ? [ONLY_A_SAMPLE] : [],
        };
      }),
      views,
      warnings,
    };
  }

  const fewest = rowsNeeded(planAt(Math.min(asked.epsilon, LARGEST_EPSILON), space).rates);
  let rows = onSample ? orAll(Math.max(FIRST_SAMPLE_ROWS, fewest), examples.length) : Infinity;
  while (rows < examples.length) {
    const started = performance.now();
    onSample!(await exploreSample(rows));
    rows = nextSampleRows(rows, performance.now() - started, examples.length);
  }
  return exploreSample(examples.length);
}

function mostRowsLike({ scores }: Example): number {
  return Math.min(MOST_ROWS, Math.ceil(MOST_SCORES / scores.values.length));
}

function pointOf(
  { rates, measures, stops }: Trial,
  { names, fifthOf }: Awaited<ReturnType<typeof fifthsOf>>,
): Omit<ExploredPoint, 'examples' | 'warnings'> {
  const all = new Tally();
  const fifths = names.map(() => new Tally());
  measures.forEach((measure, row) => {
    for (const tally of [all, fifths[fifthOf[row]]]) {
      if (measure.abstained) tally.abstained++;
      else tally.add(1, creditOf(measure), measure.size);
    }
  });
  // As in leave-one-out: a threshold stops just short of one row's miss, and would have passed it without that row.
  all.covered = Math.max(0, all.covered - stops);
  const figuresOf = (tally: Tally): Omit<DifficultySlice, 'id' | 'name'> => ({
    ...tally.coverage,
    rows: tally.rows + tally.abstained,
    answeredShare: tally.answeredShare,
  });
  const kept = measures.flatMap(({ keptFraction }) => keptFraction ?? []);
  return {
    ...rates,
    ...figuresOf(all),
    meanKeptFraction: kept.length > 0 ? sum(kept) / kept.length : undefined,
    byDifficulty: fifths.map((tally, fifth) => ({
      id: String(fifth + 1),
      name: names[fifth],
      ...figuresOf(tally),
    })),
  };
}
