import { keepOnceLoaded } from '@hedgeset/assets';
import { isRecord } from '@hedgeset/errors';
import { kindOf, type Engine, type RowOf, type SetOf, type Space } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { engineFor } from './abstention';
import { ANSWER_OPTIONS, type AnswerOptions } from './answer-options';
import { stepsOf, type Steps } from './conditional-record';
import type { Guarantee } from './guarantee';
import { checkModelFile, type ModelFile } from './model-file';
import { asRow, readerFor, readInput, type EvidenceReader } from './read-input';
import { runTask } from './task';

/** A calibrated threshold, with all that is needed to choose sets by it. Immutable. */
export class Model<S extends Space = Space> {
  readonly space: Space;
  readonly threshold: number;
  readonly guarantee: Guarantee;
  /** How many rows it was calibrated on. */
  readonly rows: number;
  readonly warnings: readonly string[];
  readonly #file: ModelFile;
  /** @internal */
  protected readonly steps: Steps;
  readonly #reader: EvidenceReader;
  readonly #engine = keepOnceLoaded(() => engineFor(this.#file));

  protected constructor(file: ModelFile) {
    this.#file = Object.freeze(file);
    this.steps = stepsOf(file, file.threshold, file.conditional);
    this.#reader = readerFor(file);
    this.space = file.space;
    this.threshold = file.threshold;
    this.guarantee = Object.freeze(file.guarantee);
    this.rows = file.rows;
    this.warnings = Object.freeze(file.warnings);
    Object.freeze(this);
  }

  /** Checks and opens a parsed model file. `S` is taken on trust. */
  static fromJSON<S extends Space = Space>(json: unknown): Model<S> {
    return new Model(checkModelFile(json));
  }

  toJSON(): ModelFile {
    return this.#file;
  }

  /** A number in place of the options is ignored, since `rows.map(model.predict, model)` passes one. */
  async predict(row: RowOf<S>, options?: AnswerOptions | number): Promise<SetOf<S>> {
    const detail = isRecord(options) && settingsOf(ANSWER_OPTIONS, options).detail;
    const load = kindOf(this.space).reading?.load;
    if (load) await load();
    const input = readInput(asRow(row, 0), 0, this.#reader);
    const [set] = runTask(await this.engine(), {
      name: 'answer',
      step: this.steps,
      batch: [input],
      detail,
    });
    return set as SetOf<S>;
  }

  /** @internal */
  protected engine(): Promise<Engine> {
    return this.#engine();
  }
}
