import { evaluateModel, type EvaluateOptions, type Evaluation } from '@hedgeset/evaluation';
import type { PredictionSet } from '@hedgeset/kinds';
import { checkModelFile, Model as Predictor } from '@hedgeset/model';
import { mapRows, openRows, readInputs, type Rows, type RunOptions } from '@hedgeset/stages';

/** A calibrated threshold, with all that is needed to choose sets by it. Immutable. */
export class Model extends Predictor {
  /** Checks and opens a parsed model file. */
  static override fromJSON(json: unknown): Model {
    return new Model(checkModelFile(json));
  }

  /** Each row's set, in order, reading the rows as they are needed. */
  async *predictAll(rows: Rows, options: RunOptions = {}): AsyncGenerator<PredictionSet> {
    const inputs = readInputs((await openRows(rows, this.space)).rows, this.toJSON());
    const task = { name: 'answer', step: this.steps } as const;
    for await (const sets of mapRows(await this.engine(), task, inputs, options)) yield* sets;
  }

  /** Measures coverage and size on labelled rows that calibration did not see. */
  async evaluate(rows: Rows, options: EvaluateOptions = {}): Promise<Evaluation> {
    return evaluateModel(this.toJSON(), await this.engine(), this.steps, rows, options);
  }
}
