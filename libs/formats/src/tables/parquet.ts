import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '@hedgeset/errors';
import type { ByteStream } from '../bytes/byte-stream';
import { damaged } from '../bytes/seekable';
import { packageFile } from '../package-file';
import type { ParquetMessage, ParquetSetup } from './parquet.worker';

/** Far more than decoding needs. */
const LEAST_MILLISECONDS = 10_000;
const MILLISECONDS_A_VALUE = 0.02;

/**
 * A Parquet file's column names, and then each row's values, a row group at a time. The decoder runs
 * on a thread of its own: on a damaged file it leaves rejections unhandled, and it trusts run lengths.
 */
export async function* parquetRows(
  path: string,
  { name, mostBytes }: ByteStream,
): AsyncGenerator<unknown[]> {
  const worker = new Worker(
    packageFile('dist', 'libs', 'formats', 'src', 'tables', 'parquet.worker.js'),
    {
      workerData: { path, name, mostBytes } satisfies ParquetSetup,
    },
  );
  // Between requests nobody else is listening.
  let failure: Error | undefined;
  worker.on('error', (error: Error) => (failure = error));
  try {
    for (let valuesAhead = 0; failure === undefined;) {
      const signal = AbortSignal.timeout(
        Math.ceil(LEAST_MILLISECONDS + valuesAhead * MILLISECONDS_A_VALUE),
      );
      worker.postMessage('next');
      const [message] = (await once(worker, 'message', { signal })) as [ParquetMessage];
      if (message === null) return;
      if ('overLimit' in message) throw new InputError('limit_exceeded', message.overLimit);
      valuesAhead = message.valuesAhead;
      yield* message.rows;
    }
    throw failure;
  } catch (error) {
    throw damaged(
      name,
      'Parquet file',
      (error as Error).name === 'AbortError' ? new Error('decoding it does not end') : error,
    );
  } finally {
    await worker.terminate();
  }
}
