import { allowedMisses, lastPassingStep, missCountTest } from '@hedgeset/calibration';
import { kindOf } from '@hedgeset/kinds';
import { errorRatesFor, type SetSettings } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import { SanityCheck, traceRows, type ExampleSource } from '@hedgeset/stages';
import { clopperPearson, seededRandom, shuffled, sum } from '@hedgeset/stats';
import type { Coverage } from '../evaluation';
import { viewOf, type ExampleView } from '../example-view';
import { engineWith, measuresOf, readPool } from './pool';

export interface ExploredPoint extends Coverage {
  readonly epsilon: number;
  readonly meanKeptFraction?: number;
}

/** One rule and m at every epsilon, so that a page can move epsilon without asking again. */
export interface Exploration {
  readonly space: string;
  readonly kind: string;
  readonly calibrationRows: number;
  readonly points: readonly ExploredPoint[];
  /** For each example row, its distinct sets, and which of them it has at each point. */
  readonly examples: readonly { readonly views: ExampleView[]; readonly viewAt: number[] }[];
  readonly warnings: readonly string[];
}

const EPSILONS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50].map(
  (percent) => percent / 100,
);
const MOST_ROWS = 4000;
const EXAMPLES = 50;
const ON_THIS_THREAD = { threads: 1 };

/** Calibrates on half of a sample of the rows, and measures on the other half. */
export async function explore(
  options: ExampleSource & SetSettings & { readonly delta?: number },
): Promise<Exploration> {
  const random = seededRandom(0);
  const pool = await readPool(options, random, MOST_ROWS);
  const examples = shuffled(pool.examples, random);
  const half = Math.ceil(examples.length / 2);
  const test = examples.slice(half);
  const all = EPSILONS.map((epsilon) => errorRatesFor({ epsilon, delta: options.delta }));
  // Refuses, with the number of rows needed, if even the largest epsilon has too few.
  missCountTest(test.length, all[all.length - 1]);
  const rates = all.filter((rate) => allowedMisses(half, rate) >= 0);

  const engine = await engineWith(pool, options);
  const spans = await traceRows(engine, 'missedSpans', examples.slice(0, half), ON_THIS_THREAD);
  const steps = rates.map((rate) => lastPassingStep(spans, missCountTest(half, rate), LAST_STEP));
  const measures = await measuresOf(engine, test, steps, ON_THIS_THREAD);
  const { space } = engine.recipe;
  const rows = test.length;
  const points = rates.map(({ epsilon }, point): ExploredPoint => {
    const at = measures.map((row) => row[point]);
    const covered = at.filter((measure) => measure.covered).length;
    const meanKeptFraction =
      at[0].keptFraction === undefined
        ? undefined
        : sum(at.map(({ keptFraction }) => keptFraction!)) / rows;
    return {
      epsilon,
      rows,
      coverage: covered / rows,
      coverageInterval: clopperPearson(covered, rows, 0.05),
      meanSize: sum(at.map(({ size }) => size)) / rows,
      meanKeptFraction,
    };
  });

  const shown = test.slice(0, EXAMPLES).map((example, row) => {
    const views: ExampleView[] = [];
    const viewAt = steps.map((step, point) => {
      const { size, covered } = measures[row][point];
      if (views.at(-1)?.set.size !== size)
        views.push(viewOf(space, example, engine.answer(example, step), covered));
      return views.length - 1;
    });
    return { views, viewAt };
  });
  const check = new SanityCheck(space);
  for (const example of examples) check.add(example);
  return {
    space: kindOf(space).summary,
    kind: space.kind,
    calibrationRows: half,
    points,
    examples: shown,
    warnings: [...pool.warnings, ...check.warnings()],
  };
}
