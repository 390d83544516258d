import { allowedMisses, fifthsOf, missCountTest, rowsNeeded } from '@hedgeset/walk';
import { InputError } from '@hedgeset/errors';
import { creditOf, kindOf, surenessBy, type Example } from '@hedgeset/kinds';
import { engineFor, resolve, spaceOf, type SetSettings, type SpecOptions } from '@hedgeset/model';
import {
  planFor,
  SanityCheck,
  traceWhole,
  type ExampleSource,
  type Plan,
} from '@hedgeset/pipeline';
import { shuffled, sum } from '@hedgeset/stats';
import { bandNames } from '../difficulty';
import type { Coverage, DifficultySlice, Readability, RecallFigures } from '../evaluation';
import type { ExampleView } from '../example-view';
import { PrecisionTally } from '../precision';
import { readabilityOf } from '../readability';
import { Tally } from '../tally';
import { Gallery, type ExampleLists } from './gallery';
import { readPool } from './pool';
import { FIRST_SAMPLE_ROWS, nextSampleRows, orAll, type ExploreProgress } from './refinement';
import { sweep, type Trial } from './sweep';

export type { ExampleFilter, ExampleLists } from './gallery';
export type { ExploreProgress } from './refinement';

export interface ExploreWatcher {
  /** Called for every row. */
  readonly onStage?: (progress: ExploreProgress) => void;
  /** Hears the figures of each sample before the last, from the smallest. */
  readonly onSample?: (exploration: Exploration) => void;
}

export interface ExploreOptions
  extends ExampleSource, ExploreWatcher, SpecOptions, Pick<SetSettings, 'space'> {}

/** With a limit, coverage and sizes are over the answered rows, and null if there are none. */
export interface ExploredPoint extends Coverage, RecallFigures, Readability {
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
  const { onStage, onSample } = options;
  const given = spaceOf(options);
  const { spec, warnings: ofOptions } = resolve({ ...options, target: undefined }, given);
  if (spec.strata.conditional && spec.strata.conditional !== 'difficulty')
    throw new InputError('invalid_option', 'The explorer takes --conditional only as difficulty.');
  const planAt = (epsilon: number): Plan => planFor({ ...spec, loss: { ...spec.loss, epsilon } });
  const { rule } = spec.sets;
  const read = await readPool(
    // As in `compare`, the price rule tries whether a fit helps. The mass rule can take minutes to.
    { ...spec, sets: { ...spec.sets, rule: rule === 'mass' ? 'price' : rule } },
    given,
    { ...options, keepsReplies: true },
    {
      // The largest epsilon is the first to have rows enough for bands.
      needs: { fitter: planAt(LARGEST_EPSILON).fitter },
      mostRowsLike,
      onProgress: onStage,
    },
  );
  const { space, abstention } = read.engine.recipe;
  const examples = shuffled(read.examples, read.random);
  // Refuses, with the number of rows needed, if even the largest epsilon has too few.
  missCountTest(examples.length, planAt(LARGEST_EPSILON).rates);
  const check = new SanityCheck(space);
  for (const example of examples) check.add(example);
  const warnings = [...ofOptions, ...read.warnings, ...check.warnings()];

  const engine = await engineFor({ ...read.engine.recipe, ...(rule && { rule }) });
  const pool = { ...read, engine, examples };
  const none = { ...pool, examples: [] };
  let traced = await traceWhole(planAt(LARGEST_EPSILON), none, { threads: 1 });
  const gallery = new Gallery(engine, examples);
  async function exploreSample(rows: number): Promise<Exploration> {
    const sample = examples.slice(0, rows);
    const isWhole = rows === pool.rows;
    const plans = EXPLORED_EPSILONS.map((epsilon) => planAt(epsilon)).filter(
      ({ rates }) => allowedMisses(rows, rates) >= 0,
    );
    const swept = await sweep(plans, pool, rows, traced, (share) =>
      onStage?.({ stage: 'measuring', rows, share }),
    );
    const { trials } = swept;
    traced = swept.traced;
    const fifths = fifthsOf(sample.map(({ scores }) => surenessBy(engine.recipe)(scores)));
    const { views, lists } = gallery.of(trials, fifths.fifthOf);
    return {
      space: kindOf(space).summary,
      kind: space.kind,
      abstains: abstention !== undefined,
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
          warnings: isWhole ? trial.warnings : abstention ? [ONLY_A_SAMPLE] : [],
        };
      }),
      views,
      warnings,
    };
  }

  const fewest = rowsNeeded(planAt(Math.min(spec.loss.epsilon, LARGEST_EPSILON)).rates);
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
  { cuts, fifthOf }: ReturnType<typeof fifthsOf>,
): Omit<ExploredPoint, 'examples' | 'warnings'> {
  const names = bandNames(cuts);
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
    ...readabilityOf(measures),
    meanKeptFraction: kept.length > 0 ? sum(kept) / kept.length : undefined,
    byDifficulty: fifths.map((tally, fifth) => ({
      id: String(fifth + 1),
      name: names[fifth],
      ...figuresOf(tally),
    })),
  };
}
