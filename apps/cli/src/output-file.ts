import { access, constants, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '@hedgeset/errors';
import { escapedIfShown } from './terminal';

/** Fails before long work, not after it, and never lets an output replace an input. */
export async function checkWritable(
  path: string,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  if (path === '-') return;
  const existing = await stat(path).catch(() => undefined);
  const refuse = (fault: string): never => {
    throw new InputError('invalid_option', `Cannot write ${path}: ${fault}`);
  };
  if (existing?.isDirectory()) refuse('it is a folder. Name a file.');
  for (const input of inputs) {
    const read = await stat(input?.replace(/^(wordnet|flat):/, '') ?? '').catch(() => undefined);
    if (existing?.isFile() && read?.ino === existing.ino && read.dev === existing.dev) {
      refuse('it is also an input. Name another file.');
    }
  }
  const target = existing && !existing.isFile() ? path : `${dirname(path)}/`;
  await access(target, constants.W_OK).catch(() => refuse('its folder is missing or read-only.'));
}

/** The file appears whole or not at all. */
export async function writeWhole(
  path: string,
  content: string | Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  if (path === '-') {
    for await (const chunk of typeof content === 'string' ? [escapedIfShown(content)] : content)
      process.stdout.write(chunk);
    return;
  }
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return writeFile(path, content);
  const target = existing ? await realpath(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await writeFile(draft, content, { flush: true, mode: existing?.mode });
    await rename(draft, target);
  } catch (error) {
    throw new Error(`Cannot write ${path} (${(error as Error).message}).`, { cause: error });
  } finally {
    await rm(draft, { force: true });
  }
}
