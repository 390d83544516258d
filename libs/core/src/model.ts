import type { Space } from '@hedgeset/dag';
import type { Row } from '@hedgeset/formats';
import { createEngine } from './create-engine';
import type { Engine, PredictionSet } from './engine';
import { stepsOf, type Steps } from './conditional/conditional-record';
import type { Evaluation } from './evaluation/evaluation';
import { viewerFor, type ExampleView } from './evaluation/example-view';
import { summarise } from './evaluation/summarise';
import type { Guarantee } from './guarantee';
import { checkModelFile, type ModelFile } from './model-file';
import { openExamples, readInput, readInputs, type Example } from './rows/examples';
import type { LabelOptions } from './rows/label-reader';
import { asRow, openRows, type Rows } from './rows/open-rows';
import { EvidenceReader } from './rows/evidence-reader';
import { mapRows, type RunOptions } from './threads/map-rows';

import { runTask } from './threads/task';

export interface EvaluateOptions extends RunOptions, LabelOptions {
  /** @internal Filled with example sets, for a report. */
  readonly examples?: ExampleView[];
}

const EXAMPLES_OF_A_KIND = 6;
const MOST_ROWS_SEARCHED = 300;

/** A calibrated threshold, with all that is needed to choose sets by it. Immutable. */
export class Model {
  readonly space: Space;
  readonly threshold: number;
  readonly guarantee: Guarantee;
  /** How many rows it was calibrated on. */
  readonly rows: number;
  readonly warnings: readonly string[];
  readonly #file: ModelFile;
  readonly #step: Steps;
  readonly #reader: EvidenceReader;
  #engine: Promise<Engine> | undefined;

  private constructor(file: ModelFile) {
    this.#file = Object.freeze(file);
    this.#step = stepsOf(file, file.threshold, file.conditional);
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
    return runTask(await this.#ready(), { name: 'answer', step: this.#step, batch: [input] })[0];
  }

  /** Each row's set, in order, reading the rows as they are needed. */
  async *predictAll(rows: Rows, options: RunOptions = {}): AsyncGenerator<PredictionSet> {
    const inputs = readInputs((await openRows(rows, this.space)).rows, this.#reader);
    const task = { name: 'answer', step: this.#step } as const;
    for await (const sets of mapRows(await this.#ready(), task, inputs, options)) yield* sets;
  }

  /** Measures coverage and size on labelled rows that calibration did not see. */
  async evaluate(rows: Rows, options: EvaluateOptions = {}): Promise<Evaluation> {
    const source = { rows, labelKind: options.labelKind };
    const { examples } = await openExamples(source, this.#file, this.#file);
    const engine = await this.#ready();
    const watched = options.examples ? this.#showing(engine, examples, options.examples) : examples;
    return summarise(
      mapRows(engine, { name: 'assess', step: this.#step }, watched, options),
      this.#file,
    );
  }

  /** Passes the rows on, keeping views of the first few that are covered and the first few that are missed. */
  async *#showing(
    engine: Engine,
    examples: AsyncIterable<Example>,
    views: ExampleView[],
  ): AsyncGenerator<Example> {
    const view = viewerFor(this.space);
    let seen = 0;
    for await (const example of examples) {
      yield example;
      if (seen++ >= MOST_ROWS_SEARCHED || views.length === 2 * EXAMPLES_OF_A_KIND) continue;
      const task = { step: this.#step, batch: [example] };
      const [{ covered }] = runTask(engine, { ...task, name: 'assess' });
      if (views.filter(({ isCovered }) => isCovered === covered).length === EXAMPLES_OF_A_KIND)
        continue;
      views.push(view(example, runTask(engine, { ...task, name: 'answer' })[0], covered));
    }
  }

  #ready(): Promise<Engine> {
    return (this.#engine ??= createEngine(this.#file));
  }
}
