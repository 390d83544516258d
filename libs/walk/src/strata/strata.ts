import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { LAST_STEP } from '@hedgeset/solver';
import type { Random } from '@hedgeset/stats';
import { allowedMisses, rowsNeeded, type ErrorRates } from '../miss-count';
import { testFor } from '../recall';
import { setAside } from '../set-aside';
import { lastPassingStep, type MissedSpans } from '../walk';
import { clusterClasses } from './clusters';

export const CONDITIONS = ['class', 'cluster', 'group', 'difficulty'] as const;
export type Condition = (typeof CONDITIONS)[number];

/** A calibration row's path, with its class or its group. */
export interface KeyedSpans<Key> {
  readonly key: Key;
  readonly path: MissedSpans;
}

export interface StratifiedSteps {
  /** By class, or by entry of `groups`. */
  readonly steps: number[];
  /** How many rows each step rests on. */
  readonly rows: number[];
  /** How many went to finding the clusters. */
  readonly fitRows?: number;
  readonly groups?: string[];
  /** By class. */
  readonly clusters?: number[];
  /** The sureness at which each band after the first begins. */
  readonly cuts?: number[];
  readonly warnings: string[];
}

interface Classes {
  readonly count: number;
  idOf(column: number): string;
}

const CLUSTERING_SHARE = 0.3;

export function pathsByKey<Key, Path>(rows: readonly { key: Key; path: Path }[]): Map<Key, Path[]> {
  const strata = new Map<Key, Path[]>();
  for (const { key, path } of rows) if (!strata.get(key)?.push(path)) strata.set(key, [path]);
  return strata;
}

/** A PAC guarantee holds for all strata at once, so each gets a part of delta. */
export function ratesOfOne({ epsilon, delta }: ErrorRates, strata: number): ErrorRates {
  return { epsilon, delta: delta === undefined ? undefined : delta / strata };
}

/** Nothing if the rows are too few. */
function stepFor(rows: readonly MissedSpans[] = [], rates: ErrorRates): number | undefined {
  const allowed = allowedMisses(rows.length, rates);
  return allowed < 0 ? undefined : lastPassingStep(rows, testFor(rows, rates), LAST_STEP);
}

export function stepsByGroup(
  rows: readonly KeyedSpans<string>[],
  overall: ErrorRates,
): StratifiedSteps {
  const strata = pathsByKey(rows);
  const groups = [...strata.keys()].sort();
  const rates = ratesOfOne(overall, groups.length);
  const steps = groups.map((group) => {
    const step = stepFor(strata.get(group), rates);
    if (step !== undefined) return step;
    throw new InputError(
      'too_few_rows',
      `Each group needs at least ${rowsNeeded(rates)} rows, and ${quote(group)} has ${strata.get(group)!.length}. Add rows, merge groups, or raise epsilon.`,
    );
  });
  return { steps, rows: groups.map((group) => strata.get(group)!.length), groups, warnings: [] };
}

/** By band of sureness. A band that ties have left with too few rows gets "anything". */
export function stepsByBand(
  rows: readonly KeyedSpans<number>[],
  bands: number,
  overall: ErrorRates,
): StratifiedSteps {
  const strata = pathsByKey(rows);
  const rates = ratesOfOne(overall, bands);
  const steps = Array.from({ length: bands }, (_, band) => stepFor(strata.get(band), rates));
  const short = `A band of difficulty has fewer than the ${rowsNeeded(rates)} rows that it needs, so its sets are "anything". Add rows.`;
  return {
    steps: steps.map((step) => step ?? 0),
    rows: steps.map((_, band) => strata.get(band)?.length ?? 0),
    warnings: steps.includes(undefined) ? [short] : [],
  };
}

/** LWCP, or with a delta PS-LW (Si et al.). A class with too few rows is in every set. */
export function stepsByClass(
  rows: readonly KeyedSpans<number>[],
  classes: Classes,
  overall: ErrorRates,
): StratifiedSteps {
  return stepsByCell(
    rows,
    Array.from({ length: classes.count }, (_, column) => column),
    classes,
    overall,
  );
}

/** Clustered conformal prediction (Ding et al.). The clusters come from rows that the thresholds never see. */
export function stepsByCluster(
  rows: readonly KeyedSpans<number>[],
  classes: Classes,
  rates: ErrorRates,
  random: Random,
): StratifiedSteps {
  const { fit, rest } = setAside(rows, Math.round(rows.length * CLUSTERING_SHARE), random);
  const clusters = clusterClasses(
    pathsByKey(fit),
    classes.count,
    rest.length / rowsNeeded(rates),
    random,
  );
  return { ...stepsByCell(rest, clusters, classes, rates), clusters, fitRows: fit.length };
}

function stepsByCell(
  rows: readonly KeyedSpans<number>[],
  cellOf: readonly number[],
  classes: Classes,
  overall: ErrorRates,
): StratifiedSteps {
  const strata = pathsByKey(rows.map(({ key, path }) => ({ key: cellOf[key], path })));
  const cells = new Set(cellOf);
  const rates = ratesOfOne(overall, cells.size);
  const byCell = new Map([...cells].map((cell) => [cell, stepFor(strata.get(cell), rates)]));
  const rare = cellOf.flatMap((cell, column) =>
    byCell.get(cell) === undefined ? classes.idOf(column) : [],
  );
  const advice = `at least ${rowsNeeded(rates)} rows. Add rows, or pool rare classes with --conditional cluster.`;
  if (rare.length === classes.count)
    throw new InputError(
      'too_few_rows',
      `No class has a threshold of its own: that takes ${advice}`,
    );
  return {
    steps: cellOf.map((cell) => byCell.get(cell) ?? 0),
    rows: cellOf.map((cell) => strata.get(cell)?.length ?? 0),
    warnings:
      rare.length > 0
        ? [`${quoteSome(rare)} will be in every set: a threshold takes ${advice}`]
        : [],
  };
}
