import { once } from 'node:events';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

export interface TemporaryFolder {
  readonly path: string;
  remove(): Promise<void>;
}

/** A folder's name says whose it is, since hosts can share a temporary directory. */
const NAME = /^hedgeset-temporary-(.*)-(\d+)-\w{6}$/;
const LONGEST_SOCKET_PATH = 107;

const thisHost = (): string => encodeURIComponent(hostname());
const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });

export async function temporaryFolder(): Promise<TemporaryFolder> {
  const path = await mkdtemp(join(tmpdir(), `hedgeset-temporary-${thisHost()}-${process.pid}-`));
  const socket = await socketIn(path);
  const sign = createServer((caller) => caller.destroy()).on('error', () => undefined);
  if (socket) sign.listen({ path: socket, exclusive: true }).unref();
  return { path, remove: () => (sign.close(), remove(path)) };
}

/**
 * Removes the copies of users' rows that killed processes left, as far as this user may.
 * Call it before this process makes a folder: one with its id is taken for a predecessor's.
 */
export async function removeAbandonedFolders(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    const [, host, pid] = NAME.exec(name) ?? [];
    if (pid === undefined) continue;
    const path = join(tmpdir(), name);
    const isAbandoned =
      (await hasHungUp(path)) ??
      (host === thisHost() && (Number(pid) === process.pid || hasEnded(Number(pid))));
    if (isAbandoned) await remove(path).catch(() => undefined);
  }
}

/**
 * Where a folder's owner listens for as long as it lives, since containers repeat process ids and
 * change host names. It is named after the running Linux kernel, because no other can reach it.
 */
async function socketIn(folder: string): Promise<string | undefined> {
  const boot = await readFile('/proc/sys/kernel/random/boot_id', 'utf8').catch(() => '');
  const path = join(folder, `.${boot.slice(0, 8)}`);
  return boot && Buffer.byteLength(path) <= LONGEST_SOCKET_PATH ? path : undefined;
}

/** Undefined if the folder has no socket to ask. */
async function hasHungUp(folder: string): Promise<boolean | undefined> {
  const socket = await socketIn(folder);
  if (socket === undefined) return undefined;
  const call = connect(socket);
  try {
    await once(call, 'connect');
    return false;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' ? undefined : code === 'ECONNREFUSED';
  } finally {
    call.destroy();
  }
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
