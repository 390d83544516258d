import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

export interface TemporaryFolder {
  readonly path: string;
  remove(): Promise<void>;
}

/** A folder's name says whose it is, since hosts can share a temporary directory. */
const prefix = (): string => `hedgeset-temporary-${encodeURIComponent(hostname())}-`;
const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });

export async function temporaryFolder(): Promise<TemporaryFolder> {
  const path = await mkdtemp(join(tmpdir(), `${prefix()}${process.pid}-`));
  return { path, remove: () => remove(path) };
}

/** Removes the copies of users' rows that killed processes left, as far as this user may. */
export async function removeAbandonedFolders(): Promise<void> {
  const ours = prefix();
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    const owner = name.startsWith(ours) && /^(\d+)-\w{6}$/.exec(name.slice(ours.length));
    if (owner && hasEnded(Number(owner[1])))
      await remove(join(tmpdir(), name)).catch(() => undefined);
  }
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
