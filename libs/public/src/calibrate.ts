import type { RowsOf, Space } from '@hedgeset/kinds';
import type { SpecOptions } from '@hedgeset/model';
import {
  runPipeline,
  type LabelOptions,
  type RunOptions,
  type TargetSource,
} from '@hedgeset/pipeline';
import { checkKeys, withWarnings } from './known-options';
import { Model } from './model';

export interface CalibrateOptions<S extends Space = Space>
  extends SpecOptions, TargetSource, LabelOptions, RunOptions {
  /** Flat by default, with its classes taken from the rows. */
  readonly space?: S;
  /** Labelled rows. They are read once. */
  readonly rows: RowsOf<S>;
}

/** Finds the smallest sets that still meet the guarantee. The rows must be new to the model that scored them. */
export function calibrate<S extends Space, Held extends Space = S>(
  options: CalibrateOptions<S> & { readonly space: S },
): Promise<Model<Held>>; // `Held` differs only where a variable that held another kind is reused.
export function calibrate<S extends Space>(options: CalibrateOptions<S>): Promise<Model>;
export async function calibrate(options: CalibrateOptions): Promise<Model> {
  const unheard = checkKeys('calibrate', options);
  return Model.fromJSON(withWarnings(await runPipeline(options), unheard));
}
