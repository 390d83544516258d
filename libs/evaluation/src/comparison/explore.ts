import { allowedMisses, missCountTest } from '@hedgeset/calibration';
import { InputError } from '@hedgeset/errors';
import { creditOf, kindOf, type AnySpace, type Engine, type Example } from '@hedgeset/kinds';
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
import { viewOf, type ExampleView } from '../example-view';
import { PrecisionTally } from '../precision';
import { Tally } from '../tally';
import { fifthsOf, readPool } from './pool';
import { sweep, type Trial } from './sweep';

export interface ExploreOptions
  extends
    ExampleSource,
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
  readonly warnings: readonly string[];
}

/** One rule and m at every epsilon, so that a page can move epsilon without asking again. */
export interface Exploration {
  readonly space: string;
  readonly kind: string;
  readonly abstains: boolean;
  readonly calibrationRows: number;
  readonly fitRows: number;
  readonly points: readonly ExploredPoint[];
  /** For each example row, its distinct sets, and which of them it has at each point. */
  readonly examples: readonly { readonly views: ExampleView[]; readonly viewAt: number[] }[];
  readonly warnings: readonly string[];
}

const EPSILONS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50].map(
  (percent) => percent / 100,
);
const LARGEST_EPSILON = Math.max(...EPSILONS);
const MOST_ROWS = 4000;
/** A fit spreads a short list over every class, which makes a row several times dearer to solve. */
const MOST_SPREAD_ROWS = 2000;
const EXAMPLES = 50;

/**
 * Fits as `calibrate` would at `options.epsilon`. Then it calibrates on half of a sample of the
 * other rows, and measures on the other half.
 */
export async function explore(options: ExploreOptions): Promise<Exploration> {
  const { conditional, delta } = options;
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
    options,
    requested,
    (space, settings) => ({
      // The largest epsilon is the first to have rows enough for bands.
      fitters: [rescalingFitter(space, settings), planAt(LARGEST_EPSILON, space).fitter],
      epsilon: asked.epsilon,
      spareRows: (census) => planAt(asked.epsilon, space).spareRows(census),
    }),
    MOST_ROWS,
  );
  const { space } = pool.recipe;
  const mostRows = 'lists' in pool.recipe ? MOST_SPREAD_ROWS : MOST_ROWS;
  const examples = shuffled(pool.examples, pool.random).slice(0, mostRows);
  const half = Math.ceil(examples.length / 2);
  const test = examples.slice(half);
  // Refuses, with the number of rows needed, if even the largest epsilon has too few.
  missCountTest(test.length, planAt(LARGEST_EPSILON, space).rates);
  const plans = EPSILONS.map((epsilon) => planAt(epsilon, space)).filter(
    ({ rates }) => allowedMisses(half, rates) >= 0,
  );

  const engine = await engineFor(pool.recipe);
  const trials = await sweep(engine, plans, { ...pool, examples: examples.slice(0, half) }, test);
  const fifths = await fifthsOf(space, test);
  const check = new SanityCheck(space);
  for (const example of examples) check.add(example);
  return {
    space: kindOf(space).summary,
    kind: space.kind,
    abstains: requested.abstention !== undefined,
    calibrationRows: half,
    fitRows: pool.setAside.length,
    points: trials.map((trial) => {
      const precision = new PrecisionTally();
      trial.measures.forEach((measure, row) => precision.add(test[row].truth, measure));
      return { ...pointOf(trial, fifths), ...precision.figures(space) };
    }),
    examples: test.slice(0, EXAMPLES).map((example, row) => viewsOf(engine, example, row, trials)),
    warnings: [...pool.warnings, ...check.warnings()],
  };
}

function pointOf(
  { rates, measures, warnings }: Trial,
  { names, fifthOf }: Awaited<ReturnType<typeof fifthsOf>>,
): ExploredPoint {
  const all = new Tally();
  const fifths = names.map(() => new Tally());
  measures.forEach((measure, row) => {
    for (const tally of [all, fifths[fifthOf[row]]]) {
      if (measure.abstained) tally.abstained++;
      else tally.add(1, creditOf(measure), measure.size);
    }
  });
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
    warnings,
  };
}

function viewsOf(
  engine: Engine,
  example: Example,
  row: number,
  trials: readonly Trial[],
): Exploration['examples'][number] {
  const views: ExampleView[] = [];
  let last: string | undefined;
  const viewAt = trials.map(({ steps, measures }) => {
    const { size, covered, abstained } = measures[row];
    const look = [size, covered, abstained].join();
    if (look !== last)
      views.push(viewOf(engine.recipe, example, engine.answer(example, steps[row]), covered));
    last = look;
    return views.length - 1;
  });
  return { views, viewAt };
}
