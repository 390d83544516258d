import type { ErrorRates, MissedSpans } from '@hedgeset/calibration';
import type { Engine, Example, Fitter } from '@hedgeset/kinds';
import type { ModelFile, Steps, TaskResult } from '@hedgeset/model';
import type { Random } from '@hedgeset/stats';
import type { Census } from '../fit/fit-recipe';

/** One kind of promise. It notes what it needs of each calibration row, and then walks their paths. */
export interface Plan {
  readonly rates: ErrorRates;
  /** What it needs of the rows that are set aside. */
  readonly fitter?: Fitter;
  /** Whether its walk uses `Tracing.random`. */
  readonly draws?: boolean;
  /** How many rows it can do without. */
  spareRows(census: Census): number;
  add(example: Example): void;
  walk(tracing: Tracing): Promise<Walked>;
}

export interface Tracing {
  readonly engine: Engine;
  readonly setAside: readonly Example[];
  /** How many rows are left for the walk; known only if some were set aside. */
  readonly rows: number;
  readonly random: Random;
  /** The rows are traced from "anything" whatever is asked, so a later start would save nothing. */
  readonly hasWholePaths?: boolean;
  /** Runs one of the engine's methods on every calibration row. The plan is shown each row on its way. */
  readonly trace: <Name extends 'missedSpans' | 'bid'>(
    name: Name,
    from?: Steps,
  ) => Promise<TaskResult<Name>[]>;
  /** In place of `trace`, for one walk that counts the misses of all rows. See `traceUnlikelyLast`. */
  readonly traceForCount?: (rates: ErrorRates) => Promise<MissedSpans[]>;
}

/** With what the model file records of the walk. */
export interface Walked extends Pick<
  ModelFile,
  'shift' | 'conditional' | 'rankedSteps' | 'warnings'
> {
  readonly step: number;
  /** How many of the rows the walk itself set aside. */
  readonly fitRows?: number;
}

/** A threshold keeps this many times the fewest rows that could pass. */
export const ROOM_FOR_A_THRESHOLD = 10;
