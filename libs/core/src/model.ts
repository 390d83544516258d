import { evaluateModel, type EvaluateOptions, type FullEvaluation } from '@hedgeset/evaluation';
import type { RowsOf, SetOf, Space } from '@hedgeset/kinds';
import { checkModelFile, Model as Predictor } from '@hedgeset/model';
import { mapRows, openRows, readInputs, type RunOptions } from '@hedgeset/stages';

/** A calibrated threshold, with all that is needed to choose sets by it. Immutable. */
export class Model<S extends Space = Space> extends Predictor<S> {
  /** Checks and opens a parsed model file. `S` is taken on trust. */
  static override fromJSON<S extends Space = Space>(json: unknown): Model<S> {
    return new Model(checkModelFile(json));
  }

  /** Each row's set, in order, reading the rows as they are needed. */
  async *predictAll(rows: RowsOf<S>, options: RunOptions = {}): AsyncGenerator<SetOf<S>> {
    const inputs = readInputs((await openRows(rows, this.space)).rows, this.toJSON());
    const task = { name: 'answer', step: this.steps } as const;
    for await (const sets of mapRows(await this.engine(), task, inputs, options))
      yield* sets as SetOf<S>[];
  }

  /** Measures coverage and size on labelled rows that calibration did not see. */
  async evaluate(rows: RowsOf<S>, options: EvaluateOptions = {}): Promise<FullEvaluation> {
    return evaluateModel(this.toJSON(), await this.engine(), this.steps, rows, options);
  }
}
