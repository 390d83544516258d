import type { ByteStream } from './bytes/byte-stream';
import { peekText } from './bytes/text';
import { NPY_SIGNATURE } from './numpy/npy-header';

export type Format = 'npy' | 'json' | 'delimited';

/** By content, never by name: standard input and uploads have none worth trusting. */
export async function detectFormat(bytes: ByteStream): Promise<Format> {
  if (await bytes.startsWith(NPY_SIGNATURE)) return 'npy';
  return /^\s*[[{]/.test(await peekText(bytes, 4096)) ? 'json' : 'delimited';
}
