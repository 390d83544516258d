import type { ErrorRates } from '@hedgeset/walk';
import type { Example, Fitter, Recipe } from '@hedgeset/kinds';
import { stepsOf, thresholdOf, type ModelFile, type Steps, type TaskResult } from '@hedgeset/model';
import type { Random } from '@hedgeset/stats';
import type { Census } from '../fit/set-aside';

/** What tells how a row fares at each step: the steps at which it is missed, or its bid. */
export type PathName = 'missedSpans' | 'bid';

/** One kind of promise: what it needs of the earlier stages, and its walk. It holds no rows, so it can walk any. */
export interface Plan<Key = unknown, Name extends PathName = PathName> {
  readonly rates: ErrorRates;
  readonly path: Name;
  /** What it needs of the rows that are set aside, and how many of those it wants traced. */
  readonly fitter?: Fitter;
  readonly pilotRows?: number;
  /** Whether its walk uses `Traced.random`. */
  readonly draws?: boolean;
  /** Whether its walk takes a row as missed from its first miss on. */
  readonly countsFromFirstMiss?: boolean;
  /** How many rows it can do without. */
  spareRows(census: Census): number;
  /** What it needs to know of a row beside its path, such as its stratum. */
  keyOf(example: Example, recipe: Recipe): Key;
  walk(traced: Traced<Key, Name>): Walked | Promise<Walked>;
}

export interface TracedRow<Key = unknown, Name extends PathName = PathName> {
  readonly key: Key;
  readonly path: TaskResult<Name>;
}

export interface Traced<Key = unknown, Name extends PathName = PathName> {
  readonly recipe: Recipe;
  /** The rows that decide the threshold. */
  readonly rows: readonly TracedRow<Key, Name>[];
  readonly setAside: readonly Example[];
  /** The first of those, traced. */
  readonly pilot: readonly TracedRow<Key, Name>[];
  readonly random: Random;
}

/** With what the model file records of the walk. */
export interface Walked extends Pick<
  ModelFile,
  'shift' | 'conditional' | 'rankedSteps' | 'warnings'
> {
  /** With several thresholds, the most cautious. */
  readonly step: number;
  /** How many of the rows the walk itself set aside. */
  readonly fitRows?: number;
}

/** A threshold keeps this many times the fewest rows that could pass. */
export const ROOM_FOR_A_THRESHOLD = 10;

/** As the saved model will read them. */
export function stepsAfter(recipe: Recipe, { step, conditional }: Walked): Steps {
  return stepsOf(recipe, thresholdOf(recipe, step), conditional);
}
