// For rows drawn like the ones to come: one walk over them all, or one in each stratum.
import {
  bandOf,
  bandSharesFor,
  cutsAt,
  lastPassingStep,
  missCountTest,
  rowsNeeded,
  pathsByKey,
  stepsByBand,
  stepsByClass,
  stepsByCluster,
  stepsByGroup,
  testFor,
  withMargin,
  type ErrorRates,
  type MissedSpans,
} from '@hedgeset/walk';
import { InputError, quote } from '@hedgeset/errors';
import { bandSurenessBy, classesOf, type Example, type Recipe } from '@hedgeset/kinds';
import { groupOf } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import { refuseInnerLabel } from '../read/unsettled-labels';
import { walkedBy } from './by-stratum';
import { ROOM_FOR_A_THRESHOLD, type Plan, type Traced } from './plan';

type CountingPlan<Key> = Plan<Key, 'missedSpans'>;

const ONE_BAND =
  'All rows are in one band of difficulty: they are too few for two, or the model is equally sure of nearly all. Add rows, or raise epsilon.';
const SHARE_FOR_BANDS = 0.1;
const MOST_ROWS_FOR_BANDS = 1000;

const rowsKeptAt = (rates: ErrorRates): number => ROOM_FOR_A_THRESHOLD * rowsNeeded(rates);

export function planTogether(rates: ErrorRates, pValues: boolean): CountingPlan<unknown> {
  return {
    rates,
    path: 'missedSpans',
    spareRows: ({ total }) => total - rowsKeptAt(rates),
    keyOf: (example) => pValues && classOf(example),
    walk({ rows, setAside }) {
      const paths = rows.map(({ path }) => path);
      return {
        step: lastPassingStep(paths, testFor(paths, rates, setAside.length), LAST_STEP),
        rankedSteps: pValues ? [lastStepsCovered(paths)] : undefined,
        warnings: [],
      };
    },
  };
}

export function planByGroup(rates: ErrorRates): CountingPlan<string> {
  return {
    rates,
    path: 'missedSpans',
    spareRows: ({ total, smallestGroup }) => total * (1 - rowsKeptAt(rates) / smallestGroup),
    keyOf: groupOf,
    walk(traced) {
      requireSomeRows(traced, rates);
      return walkedBy('group', traced.recipe, stepsByGroup(traced.rows, rates));
    },
  };
}

export function planByClass(
  by: 'class' | 'cluster',
  rates: ErrorRates,
  pValues: boolean,
): CountingPlan<number> {
  return {
    rates,
    path: 'missedSpans',
    draws: by === 'cluster',
    // A rare class has none to spare.
    spareRows: () => 0,
    keyOf: classOf,
    walk(traced) {
      requireSomeRows(traced, rates);
      const { recipe, rows, random } = traced;
      const classes = classesOf(recipe.space);
      if (by === 'cluster')
        return walkedBy(by, recipe, stepsByCluster(rows, classes, rates, random));
      const walked = walkedBy(by, recipe, stepsByClass(rows, classes, rates));
      if (!pValues) return walked;
      const byClass = pathsByKey(rows);
      const rankedSteps = Array.from({ length: classes.count }, (_, column) =>
        lastStepsCovered(byClass.get(column) ?? []),
      );
      return { ...walked, rankedSteps };
    },
  };
}

export function planByDifficulty(rates: ErrorRates): CountingPlan<number> {
  const surenessOf = ({ scores }: Example, recipe: Recipe): number =>
    bandSurenessBy(recipe)(scores);
  const kept = rowsKeptAt(rates);
  return {
    rates,
    path: 'missedSpans',
    // It only has rows set aside, which the walk cuts into bands.
    fitter(total) {
      const rows = Math.min(MOST_ROWS_FOR_BANDS, Math.round(SHARE_FOR_BANDS * total));
      return bandSharesFor(total - rows, rates) && { rows, run: () => ({}) };
    },
    spareRows: ({ total }) => Math.min(total - kept, Math.max(total / 5, total - 10 * kept)),
    keyOf: surenessOf,
    walk({ recipe, rows, setAside }) {
      missCountTest(rows.length, rates, setAside.length);
      const cuts = cutsAt(
        setAside.map((row) => surenessOf(row, recipe)),
        bandSharesFor(rows.length, rates) ?? [],
      );
      const banded = rows.map(({ key, path }) => ({ key: bandOf(key, cuts), path }));
      const { warnings, ...bands } = stepsByBand(banded, cuts.length + 1, rates);
      return walkedBy('difficulty', recipe, {
        ...bands,
        cuts,
        warnings: cuts.length === 0 ? [...warnings, ONE_BAND] : warnings,
      });
    },
  };
}

export function requireSomeRows({ rows, setAside }: Traced, rates: ErrorRates): void {
  if (rows.length === 0) missCountTest(0, rates, setAside.length);
}

function classOf(example: Example): number {
  refuseInnerLabel(example);
  const { id, truth } = example;
  if (truth.length <= 1) return truth[0];
  throw new InputError(
    'invalid_label',
    `The row with id ${quote(id)} has several labels, and thresholds by class and p-values need one. Give one label a row.`,
  );
}

/** For p-values, in rising order. */
function lastStepsCovered(paths: readonly MissedSpans[]): number[] {
  return paths
    .map(withMargin)
    .map(([firstMiss = LAST_STEP + 1]) => firstMiss - 1)
    .sort((a, b) => a - b);
}
