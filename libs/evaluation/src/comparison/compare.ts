import { lastPassingStep, missCountTest, testFor, type ErrorRates } from '@hedgeset/calibration';
import { requireChoice } from '@hedgeset/errors';
import {
  creditOf,
  isScoreMethod,
  kindOf,
  METHODS,
  type FitChoice,
  type Measure,
  type MethodName,
} from '@hedgeset/kinds';
import {
  errorRatesFor,
  MULTI_LABEL_OPTIONS,
  RATE_OPTIONS,
  recipeFor,
  SET_OPTIONS,
  type MultiLabelOptions,
  type SetSettings,
} from '@hedgeset/model';
import {
  integerOption,
  listOption,
  settingsOf,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { LAST_STEP, RULES, type Rule } from '@hedgeset/solver';
import { FIT_OPTIONS, traceRows, type ExampleSource, type RunOptions } from '@hedgeset/stages';
import { shuffled, sum } from '@hedgeset/stats';
import type { RecallFigures } from '../evaluation';
import { PrecisionTally } from '../precision';
import { engineWith, fifthsOf, measuresOf, readPool, type Pool } from './pool';

export interface CompareOptions
  extends
    ExampleSource,
    RunOptions,
    FitChoice,
    MultiLabelOptions,
    Pick<SetSettings, 'space' | 'scoreType' | 'allowEmpty' | 'seed'> {
  /** 0.05, 0.1, 0.15 and 0.2 by default. */
  readonly epsilons?: readonly number[];
  /** Null stands for the marginal guarantee, which is the default. */
  readonly deltas?: readonly (number | null)[];
  /** 1, 2, 4 and 8 by default; no cap for a flat space. */
  readonly maxNodes?: readonly number[];
  /** Rules and methods; both rules by default. */
  readonly rules?: readonly (Rule | MethodName)[];
  /** How many times the rows are split in half; 5 by default. */
  readonly splits?: number;
}

export const COMPARE_OPTIONS = {
  epsilons: withDefault([0.05, 0.1, 0.15, 0.2], listOption<number>('number', 'allowed miss rates')),
  deltas: withDefault([null], listOption<number | null>('number', 'deltas; none is marginal')),
  maxNodes: listOption<number>('integer', 'caps on nodes; by default 1,2,4,8, and no cap if flat'),
  rules: withDefault(RULES, listOption<Rule | MethodName>('text', 'rules and methods')),
  splits: withDefault(5, integerOption(1, 1000, 'how many times to halve the rows')),
  fit: FIT_OPTIONS.fit,
  ...MULTI_LABEL_OPTIONS,
  allowEmpty: SET_OPTIONS.allowEmpty,
  seed: SET_OPTIONS.seed,
} satisfies Partial<OptionTable<CompareOptions>>;

export interface ComparedSetting extends RecallFigures {
  readonly rule: Rule | MethodName;
  readonly maxNodes: number | null;
  readonly epsilon: number;
  readonly delta: number | null;
  /** Means over the splits, on the half that calibration did not see. */
  readonly coverage: number;
  readonly meanSize: number;
  readonly meanKeptFraction?: number;
  /** Coverage on the fifth of the rows of which the model is least sure. */
  readonly hardestCoverage?: number;
  /** The least and greatest coverage of any split. */
  readonly coverageRange: [low: number, high: number];
}

export interface Comparison {
  readonly rows: number;
  readonly splits: number;
  readonly results: ComparedSetting[];
  readonly advice: string;
  readonly warnings: readonly string[];
}

const ADVICE =
  'These rows have now helped to choose the setting, so calibrate the one you pick on fresh rows; otherwise its guarantee does not hold.';

/** Tries a grid of settings over seeded re-splits. Each row's path is solved once for each rule and m. */
export async function compare(options: CompareOptions): Promise<Comparison> {
  const {
    epsilons,
    deltas,
    splits: splitCount,
    seed,
    ...grid
  } = settingsOf(COMPARE_OPTIONS, options);
  const rates = epsilons.flatMap((epsilon) =>
    deltas.map((delta) => errorRatesFor({ epsilon, delta })),
  );
  const rules = grid.rules.map((rule) => requireChoice('rule', rule, [...RULES, ...METHODS]));
  const { space, scoreType } = options;
  // One fit serves the whole grid, so that every setting is measured on the same rows.
  const method = rules.every(isScoreMethod) ? (rules[0] as MethodName) : undefined;
  const pool = await readPool(
    options,
    recipeFor({ space, scoreType, method, multiLabel: grid.multiLabel }),
    () => ({
      fitters: [],
      epsilon: epsilons.length === 1 ? epsilons[0] : RATE_OPTIONS.epsilon.default,
      spareRows: ({ total }) => total / 4,
    }),
  );
  const caps = grid.maxNodes ?? (kindOf(pool.recipe.space).isUncapped ? [null] : [1, 2, 4, 8]);
  const orders = Array.from({ length: splitCount }, () =>
    shuffled([...pool.examples.keys()], pool.random),
  );
  for (const rate of rates) missCountTest(Math.ceil(pool.examples.length / 2), rate);

  const { fifthOf } = await fifthsOf(pool.recipe.space, pool.examples);
  const results: ComparedSetting[] = [];
  let rowsDone = 0;
  for (const rule of rules) {
    for (const maxNodes of isScoreMethod(rule) || rule === 'climb' ? [null] : caps) {
      const choice = rule === 'price' || rule === 'mass' ? { rule } : { method: rule };
      const run = {
        ...options,
        onProgress: (rows: number) => options.onProgress?.(rowsDone + rows),
      };
      const measured = await measureSetting(
        pool,
        { ...choice, maxNodes, seed, allowEmpty: options.allowEmpty },
        rates,
        { orders, fifthOf },
        run,
      );
      results.push(...measured.map((result) => ({ rule, maxNodes, ...result })));
      rowsDone += pool.examples.length;
    }
  }
  return {
    rows: pool.examples.length,
    splits: splitCount,
    results,
    advice: ADVICE,
    warnings: pool.warnings,
  };
}

async function measureSetting(
  pool: Pool,
  settings: SetSettings,
  rates: readonly ErrorRates[],
  { orders, fifthOf }: { orders: readonly number[][]; fifthOf: readonly number[] },
  options: RunOptions,
): Promise<Omit<ComparedSetting, 'rule' | 'maxNodes'>[]> {
  const engine = await engineWith(pool, settings);
  const spans = await traceRows(engine, 'missedSpans', pool.examples, options);
  const half = Math.ceil(spans.length / 2);
  const steps = rates.flatMap((rate) =>
    orders.map((order) => {
      const rows = order.slice(0, half).map((row) => spans[row]);
      return lastPassingStep(rows, testFor(rows, rate), LAST_STEP);
    }),
  );
  const measures = await measuresOf(engine, pool.examples, steps, {
    ...options,
    onProgress: undefined,
  });
  const mean = (values: number[]): number => sum(values) / values.length;
  return rates.map(({ epsilon, delta = null }, rate) => {
    const bySplit = (value: (measure: Measure) => number): number[] =>
      orders.map((order, split) =>
        mean(order.slice(half).map((row) => value(measures[row][rate * orders.length + split]))),
      );
    const coverages = bySplit(creditOf);
    const precision = new PrecisionTally();
    orders.forEach((order, split) => {
      for (const row of order.slice(half))
        precision.add(pool.examples[row].truth, measures[row][rate * orders.length + split]);
    });
    const hardest = orders.flatMap((order, split) =>
      order
        .slice(half)
        .filter((row) => fifthOf[row] === 0)
        .map((row) => creditOf(measures[row][rate * orders.length + split])),
    );
    return {
      epsilon,
      delta,
      coverage: mean(coverages),
      coverageRange: [Math.min(...coverages), Math.max(...coverages)],
      meanSize: mean(bySplit(({ size }) => size)),
      ...precision.figures(engine.recipe.space),
      ...(hardest.length > 0 && { hardestCoverage: mean(hardest) }),
      ...(measures[0][0].keptFraction !== undefined && {
        meanKeptFraction: mean(bySplit(({ keptFraction }) => keptFraction!)),
      }),
    };
  });
}
