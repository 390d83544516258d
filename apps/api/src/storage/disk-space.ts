import { accessSync, constants, statfsSync } from 'node:fs';

/** The system's codes, SQLite's and PostgreSQL's. */
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG', 'SQLITE_FULL', '53100'];

/** Whether this error, or one that caused it, came from a want of space. */
export function isDiskFull(error: unknown): boolean {
  const { code = '', cause } = (error ?? {}) as NodeJS.ErrnoException;
  return NO_ROOM.includes(code) || (cause !== undefined && isDiskFull(cause));
}

/** What a write would throw, for when it is known beforehand. */
export function noRoom(message: string): Error {
  return Object.assign(new Error(message), { code: 'ENOSPC' });
}

/** Infinity where space is not the question: the folder is missing or read-only, or its disk states no size. */
export function freeBytes(folder: string): number {
  try {
    accessSync(folder, constants.W_OK);
    const { blocks, bavail, bsize } = statfsSync(folder);
    return blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}
