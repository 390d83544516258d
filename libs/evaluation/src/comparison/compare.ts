import { fifthsOf, missCountTest } from '@hedgeset/walk';
import { requireChoice } from '@hedgeset/errors';
import {
  creditOf,
  isScoreMethod,
  kindOf,
  surenessBy,
  METHODS,
  type Engine,
  type Measure,
  type MethodName,
} from '@hedgeset/kinds';
import {
  errorRatesFor,
  recipeOf,
  resolve,
  SCORE_OPTIONS,
  spaceOf,
  SPEC_OPTIONS,
  type SetSettings,
  type Spec,
  type SpecOptions,
} from '@hedgeset/model';
import {
  integerOption,
  listOption,
  settingsGiven,
  settingsOf,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { RULES, type Rule } from '@hedgeset/solver';
import {
  measure,
  planFor,
  traceWhole,
  type ExampleSource,
  Pace,
  sizeOf,
  type Run,
  type RunOptions,
} from '@hedgeset/pipeline';
import { shuffled, sum } from '@hedgeset/stats';
import type { Readability, RecallFigures } from '../evaluation';
import { PrecisionTally } from '../precision';
import { readabilityOf } from '../readability';
import { readPool, type Pool } from './pool';

export interface CompareOptions
  extends
    ExampleSource,
    RunOptions,
    Pick<SpecOptions, 'fit' | 'multiLabel'>,
    Pick<SetSettings, 'space' | 'scoreType' | 'allowEmpty' | 'seed'> {
  /** 0.05, 0.1, 0.15 and 0.2 by default. */
  readonly epsilons?: readonly number[];
  /** Null stands for the marginal guarantee, which is the default. */
  readonly deltas?: readonly (number | null)[];
  /** 1, 2, 4 and 8 by default; no cap for a flat space. */
  readonly maxNodes?: readonly number[];
  /** Rules and methods; price and mass by default. */
  readonly rules?: readonly (Rule | MethodName)[];
  /** How many times the rows are split in half; 5 by default. */
  readonly splits?: number;
}

export const COMPARE_OPTIONS = {
  epsilons: withDefault([0.05, 0.1, 0.15, 0.2], listOption<number>('number', 'allowed miss rates')),
  deltas: withDefault([null], listOption<number | null>('number', 'deltas; none is marginal')),
  maxNodes: listOption<number>('integer', 'caps on nodes; by default 1,2,4,8, and no cap if flat'),
  rules: withDefault(['price', 'mass'], listOption<Rule | MethodName>('text', 'rules and methods')),
  splits: withDefault(5, integerOption(1, 1000, 'how many times to halve the rows')),
  fit: SPEC_OPTIONS.fit,
  multiLabel: SPEC_OPTIONS.multiLabel,
  allowEmpty: SPEC_OPTIONS.allowEmpty,
  seed: SPEC_OPTIONS.seed,
} satisfies Partial<OptionTable<CompareOptions>>;

export interface ComparedSetting extends RecallFigures, Readability {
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
  const { epsilons, deltas, splits, ...grid } = settingsOf(COMPARE_OPTIONS, options);
  const rates = epsilons.flatMap((epsilon) =>
    deltas.map((delta) => errorRatesFor({ epsilon, delta })),
  );
  const rules = grid.rules.map((rule) => requireChoice('rule', rule, [...RULES, ...METHODS]));
  const given = spaceOf(options);
  const { multiLabel, allowEmpty, seed } = grid;
  const shared = { ...settingsGiven(SCORE_OPTIONS, options), multiLabel, seed };
  // One fit serves the whole grid, so that every setting is measured on the same rows.
  const { spec, warnings } = resolve(
    {
      ...shared,
      method: rules.every(isScoreMethod) ? rules[0] : undefined,
      epsilon: epsilons.length === 1 ? epsilons[0] : undefined,
    },
    given,
  );
  const pace = new Pace(options.onSlow).begin('reading', sizeOf(options.rows));
  const pool = await readPool(spec, given, options, {
    pace,
    needs: { spareRows: ({ total }) => total / 4 },
  });
  const { examples, random } = pool;
  const { space } = pool.engine.recipe;
  const caps = grid.maxNodes ?? (kindOf(space).solving?.isUncapped ? [null] : [1, 2, 4, 8]);
  const half = Math.ceil(examples.length / 2);
  const halvings = Array.from({ length: splits }, (): Halving => {
    const order = shuffled([...examples.keys()], random);
    return { calibrated: order.slice(0, half), tested: order.slice(half) };
  });
  for (const rate of rates) missCountTest(half, rate);

  const capsOf = (rule: (typeof rules)[number]): readonly (number | null)[] =>
    isScoreMethod(rule) || rule === 'climb' ? [null] : caps;
  // Under each setting, each row is traced and then measured.
  pace.begin('comparing', { rows: 2 * rules.flatMap(capsOf).length * examples.length });
  const results: ComparedSetting[] = [];
  for (const rule of rules) {
    for (const maxNodes of capsOf(rule)) {
      const choice = RULES.includes(rule as Rule)
        ? { rule: rule as Rule }
        : { method: rule as MethodName };
      const specs = rates.map(
        (rate) => resolve({ ...shared, ...choice, ...rate, maxNodes, allowEmpty }, space).spec,
      );
      const rowsDone = (results.length / rates.length) * examples.length;
      const onProgress = (rows: number): void => options.onProgress?.(rowsDone + rows);
      const measured = await measureSetting(pool, specs, halvings, {
        ...options,
        onProgress,
        pace,
      });
      results.push(...measured.map((result) => ({ rule, maxNodes, ...result })));
    }
  }
  return {
    rows: examples.length,
    splits,
    results,
    advice: ADVICE,
    warnings: [...warnings, ...pool.warnings],
  };
}

/** Positions in the pool. */
interface Halving {
  readonly calibrated: readonly number[];
  readonly tested: readonly number[];
}

/** It takes the pool's fit only where `calibrate` would fit too. */
function engineWith({ engine: { recipe }, examples }: Pool, spec: Spec): Promise<Engine> {
  const kind = kindOf(recipe.space);
  const plain = recipeOf(spec, recipe.space);
  const isFitted = kind.fitting?.fitter(examples[0].scores, spec.scores, plain) !== undefined;
  return kind.engine(isFitted ? { ...recipe, method: undefined, ...plain } : plain, true);
}

/** The specs differ only in their rates, so one trace serves them all. */
async function measureSetting(
  pool: Pool,
  specs: readonly Spec[],
  halvings: readonly Halving[],
  run: Run,
): Promise<Omit<ComparedSetting, 'rule' | 'maxNodes'>[]> {
  const { examples } = pool;
  const engine = await engineWith(pool, specs[0]);
  const { space } = engine.recipe;
  const plans = specs.map((spec) => planFor(spec));
  const traced = await traceWhole(plans[0], { ...pool, engine }, run);
  const ends: number[] = [];
  for (const plan of plans) {
    for (const { calibrated } of halvings)
      ends.push(
        (await plan.walk({ ...traced, rows: calibrated.map((row) => traced.rows[row]) })).step,
      );
  }
  const measured = await measure(engine, examples, ends, { ...run, onProgress: undefined });
  const { fifthOf } = fifthsOf(examples.map(({ scores }) => surenessBy(engine.recipe)(scores)));
  const mean = (values: number[]): number => sum(values) / values.length;
  return plans.map(({ rates: { epsilon, delta = null } }, rate) => {
    const tests = halvings.map(({ tested }, split) =>
      tested.map((row) => ({ row, measure: measured[rate * halvings.length + split][row] })),
    );
    const bySplit = (value: (measure: Measure) => number): number[] =>
      tests.map((rows) => mean(rows.map(({ measure }) => value(measure))));
    const coverages = bySplit(creditOf);
    const precision = new PrecisionTally();
    for (const { row, measure } of tests.flat()) precision.add(examples[row].truth, measure);
    const hardest = tests.flat().filter(({ row }) => fifthOf[row] === 0);
    return {
      epsilon,
      delta,
      coverage: mean(coverages),
      coverageRange: [Math.min(...coverages), Math.max(...coverages)],
      meanSize: mean(bySplit(({ size }) => size)),
      ...readabilityOf(tests.flat().map(({ measure }) => measure)),
      ...precision.figures(space),
      ...(hardest.length > 0 && {
        hardestCoverage: mean(hardest.map(({ measure }) => creditOf(measure))),
      }),
      ...(measured[0][0].keptFraction !== undefined && {
        meanKeptFraction: mean(bySplit(({ keptFraction }) => keptFraction!)),
      }),
    };
  });
}
