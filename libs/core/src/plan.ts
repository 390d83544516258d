import type { MissedSpans } from '@hedgeset/calibration';
import type { Example, Recipe } from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import type { Random } from '@hedgeset/stats';

/** One kind of promise. It notes what it needs of each calibration row, and then walks their paths. */
export interface Plan {
  add(example: Example): void;
  walk(traced: Traced): Walked | Promise<Walked>;
}

export interface Traced {
  readonly spans: readonly MissedSpans[];
  readonly recipe: Recipe;
  /** How many rows were set aside before these. */
  readonly fitRows: number;
  readonly random: Random;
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
