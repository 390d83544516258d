import { evaluateModel, type EvaluateOptions, type FullEvaluation } from '@hedgeset/evaluation';
import type { RowsOf, SetOf, Space } from '@hedgeset/kinds';
import { checkModelFile, Model as Predictor } from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import type { BadRow } from '@hedgeset/rows';
import { mapRows, openRows, Pace, readInputs, SanityCheck, sizeOf } from '@hedgeset/pipeline';
import { PREDICT_OPTIONS, type PredictOptions } from './predict-options';
import { checkKeys, reportKeys, withWarnings } from './known-options';

type FaultIf<Keeps> = true extends Keeps ? BadRow : never;

/** A calibrated threshold, with all that is needed to choose sets by it. Immutable. */
export class Model<S extends Space = Space> extends Predictor<S> {
  /** Checks and opens a parsed model file. `S` is taken on trust. */
  static override fromJSON<S extends Space = Space>(json: unknown): Model<S> {
    return new Model(checkModelFile(json));
  }

  /** Each row's set, in order, reading the rows as they are needed. With `keepGoing`, a bad row gives its fault. */
  async *predictAll<Keeps extends boolean = false>(
    rows: RowsOf<S>,
    options: PredictOptions & { readonly keepGoing?: Keeps } = {},
  ): AsyncGenerator<SetOf<S> | FaultIf<Keeps>> {
    reportKeys('predictAll', options);
    const { keepGoing, detail } = settingsOf(PREDICT_OPTIONS, options);
    const pace = new Pace(options.onSlow).begin('predicting', sizeOf(rows));
    const check = new SanityCheck(this.space);
    const opened = await openRows(rows, this.space, false, keepGoing);
    const inputs = readInputs(opened.rows, this.toJSON(), { keepGoing, check });
    const task = { name: 'answer', step: this.steps, keepGoing, detail } as const;
    for await (const sets of mapRows(await this.engine(), task, inputs, { ...options, pace }))
      yield* sets as (SetOf<S> | FaultIf<Keeps>)[];
    for (const warning of [...opened.warnings, ...check.warnings()]) options.onWarning?.(warning);
  }

  /** Measures coverage and size on labelled rows that calibration did not see. */
  async evaluate(rows: RowsOf<S>, options: EvaluateOptions = {}): Promise<FullEvaluation> {
    const unheard = checkKeys('evaluate', options);
    const result = await evaluateModel(
      this.toJSON(),
      await this.engine(),
      this.steps,
      rows,
      options,
    );
    return withWarnings(result, unheard);
  }
}
