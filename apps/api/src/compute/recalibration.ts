import { readFile } from 'node:fs/promises';
import { ratesForShare, type ErrorRates, type Window } from '@hedgeset/walk';
import {
  calibrate,
  Model,
  type CalibrateOptions,
  type ModelFile,
  type Row,
} from '@hedgeset/public';
import { optionsOf } from '@hedgeset/public/internal';
import { InputError, quoteSome } from '@hedgeset/errors';
import { errorRatesFor, guaranteeFor, resolve, unprovenGuarantee } from '@hedgeset/model';
import type { CalibrationDto } from '../http/requests.dto';

export interface FeedbackOrigin {
  /** The version that the rows were fed back to. */
  readonly version: number;
  /** Which of its rows they are, such as "after its alarm". */
  readonly stretch: string;
  /** Given where the alarms chose the rows: those of them that a promise can rest on, or null for none. */
  readonly window?: Window | null;
}

const FAIR_SAMPLE =
  ' The promise assumes that they are drawn independently, like the rows to come: none is from before the last change, none was sent twice, and whether a row got a label did not depend on its scores or its set.';
const NAMED_ROWS =
  ' As you named the rows, it also assumes that neither they nor the time to adapt were chosen by their misses, or because an alarm stayed quiet.';
const TOO_FEW =
  ' They are too few for a promise that holds whenever you adapt, so this version makes none. Feed back more, or name rows that you chose without regard to their misses, with "traffic", "since" or "last".';

/** Calibrates on rows that were fed back, over the space of the model file at `basePath`. */
export async function recalibrate(
  {
    feedback,
    ...settings
  }: Omit<CalibrationDto, 'rows' | 'target'> & { feedback?: FeedbackOrigin },
  basePath: string,
  readRows: () => AsyncIterable<Row>,
  watchers: Pick<CalibrateOptions, 'onProgress' | 'onSlow'>,
): Promise<Model> {
  const base = Model.fromJSON(JSON.parse(await readFile(basePath, 'utf8'))).toJSON();
  const { version, stretch, window } = feedback!;
  const { spec } = resolve(settings, base.space);
  const asked = errorRatesFor(spec.loss);

  const calibrated = async (rows: AsyncIterable<Row>, rates: ErrorRates): Promise<ModelFile> => {
    const options = {
      ...optionsOf('calibrate', settings),
      ...rates,
      space: base.space,
      rows,
      labelKind: 'id',
    } as const;
    return withGroupsOf(base, (await calibrate({ ...options, threads: 1, ...watchers })).toJSON());
  };
  const finished = (file: ModelFile, note: string): Model =>
    Model.fromJSON({
      ...file,
      spec,
      // The kept rows have ids, but clients go on writing labels as they did.
      labelKind: base.labelKind,
      warnings: [
        `Calibrated on ${file.rows} rows that were fed back to version ${version} ${stretch}.${note}`,
        ...file.warnings,
      ],
    });

  if (window) {
    try {
      const file = await calibrated(within(window, readRows()), ratesForShare(asked, window.share));
      return finished({ ...file, guarantee: guaranteeFor(asked, file) }, FAIR_SAMPLE);
    } catch (error) {
      if (!(error instanceof InputError) || error.code !== 'too_few_rows') throw error;
    }
  }
  const file = await calibrated(readRows(), asked);
  return window === undefined
    ? finished(file, FAIR_SAMPLE + NAMED_ROWS)
    : finished({ ...file, guarantee: unprovenGuarantee(asked.epsilon) }, TOO_FEW);
}

async function* within({ first, rows }: Window, all: AsyncIterable<Row>): AsyncGenerator<Row> {
  let position = 0;
  for await (const row of all) {
    if (position >= first) yield row;
    if (++position === first + rows) return;
  }
}

function withGroupsOf(base: ModelFile, file: ModelFile): ModelFile {
  const lost = base.conditional?.groups?.filter((id) => !file.conditional?.groups?.includes(id));
  if (!lost?.length) return file;
  throw new InputError(
    'too_few_rows',
    `None of these rows is in the group ${quoteSome(lost)}, so the new version would refuse its rows. Feed some back first.`,
  );
}
