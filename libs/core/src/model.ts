import type { Space } from '@hedgeset/dag';
import type { Row } from '@hedgeset/formats';
import { createEngine } from './create-engine';
import type { Engine, PredictionSet } from './engine';
import { stepOf } from './threshold';
import { summarise, type Evaluation } from './evaluation';
import type { Guarantee } from './guarantee';
import { checkModelFile, type ModelFile } from './model-file';
import { readExamples, readInput, readInputs } from './rows/examples';
import { LabelReader, type LabelOptions } from './rows/label-reader';
import { asRow, openRows, type Rows } from './rows/open-rows';
import { EvidenceReader } from './rows/evidence-reader';
import { mapRows, type RunOptions } from './threads/map-rows';

import { runTask } from './threads/task';

/** A calibrated threshold, with all that is needed to choose sets by it. Immutable. */
export class Model {
  readonly space: Space;
  readonly threshold: number;
  readonly guarantee: Guarantee;
  /** How many rows it was calibrated on. */
  readonly rows: number;
  readonly warnings: readonly string[];
  readonly #file: ModelFile;
  readonly #step: number;
  readonly #reader: EvidenceReader;
  #engine: Promise<Engine> | undefined;

  private constructor(file: ModelFile) {
    this.#file = Object.freeze(file);
    this.#step = stepOf(file, file.threshold);
    this.#reader = new EvidenceReader(file.space, file.scoreType);
    this.space = file.space;
    this.threshold = file.threshold;
    this.guarantee = Object.freeze(file.guarantee);
    this.rows = file.rows;
    this.warnings = Object.freeze(file.warnings);
    Object.freeze(this);
  }

  /** Checks and opens a parsed model file. */
  static fromJSON(json: unknown): Model {
    return new Model(checkModelFile(json));
  }

  toJSON(): ModelFile {
    return this.#file;
  }

  async predict(row: Row): Promise<PredictionSet> {
    const input = readInput(asRow(row, 0), 0, this.#reader);
    return runTask(await this.engine(), { name: 'answer', step: this.#step, batch: [input] })[0];
  }

  /** Each row's set, in order, reading the rows as they are needed. */
  async *predictAll(rows: Rows, options: RunOptions = {}): AsyncGenerator<PredictionSet> {
    const inputs = readInputs((await openRows(rows, this.space)).rows, this.#reader);
    const task = { name: 'answer', step: this.#step } as const;
    for await (const sets of mapRows(await this.engine(), task, inputs, options)) yield* sets;
  }

  /** Measures coverage and size on labelled rows that calibration did not see. */
  async evaluate(rows: Rows, options: RunOptions & LabelOptions = {}): Promise<Evaluation> {
    const labels = new LabelReader(this.space, options.labelKind);
    const examples = readExamples((await openRows(rows, this.space)).rows, this.#reader, labels);
    return summarise(
      mapRows(await this.engine(), { name: 'assess', step: this.#step }, examples, options),
    );
  }

  private engine(): Promise<Engine> {
    return (this.#engine ??= createEngine(this.#file));
  }
}
