import { readFile } from 'node:fs/promises';
import { calibrate, Model, type Row } from '@hedgeset/core';
import { InputError, quoteSome } from '@hedgeset/errors';
import { optionsOf } from '@hedgeset/core/internal';
import type { CalibrationRequest } from './dataset-tasks';

export interface FeedbackOrigin {
  /** The version that the rows were fed back to. */
  readonly version: number;
  /** Which of its rows they are, such as "after its alarm". */
  readonly stretch: string;
}

/** Calibrates on rows that were fed back, over the space of the model file at `basePath`. */
export async function recalibrate(
  { feedback, ...settings }: CalibrationRequest,
  basePath: string,
  rows: AsyncIterable<Row>,
  onProgress: (rows: number, total?: number) => void,
): Promise<Model> {
  const base = Model.fromJSON(JSON.parse(await readFile(basePath, 'utf8'))).toJSON();
  const options = {
    ...optionsOf('calibrate', settings),
    space: base.space,
    rows,
    labelKind: 'id',
  } as const;
  const file = (await calibrate({ ...options, threads: 1, onProgress })).toJSON();
  const lost = base.conditional?.groups?.filter((id) => !file.conditional?.groups?.includes(id));
  if (lost?.length) {
    throw new InputError(
      'too_few_rows',
      `None of these rows is in the group ${quoteSome(lost)}, so the new version would refuse its rows. Feed some back first.`,
    );
  }
  return Model.fromJSON({
    ...file,
    // The kept rows have ids, but clients go on writing labels as they did.
    labelKind: base.labelKind,
    warnings: [assumptionsOf(feedback!, file.rows), ...file.warnings],
  });
}

function assumptionsOf({ version, stretch }: FeedbackOrigin, rows: number): string {
  return `Calibrated on ${rows} rows that were fed back to version ${version} ${stretch}. The promise assumes that they are drawn independently, like the rows to come: none is from before the last change, none was sent twice, and whether a row got a label did not depend on its scores or its set.`;
}
