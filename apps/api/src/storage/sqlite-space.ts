import { statSync } from 'node:fs';
import { join } from 'node:path';
import type Libsql from 'libsql';
import { freeBytes } from './disk-space';

// Even a deletion is first written to SQLite's log, so a database that fills its disk can never be emptied.

export const DATABASE_FILE = 'hedgeset.sqlite';

/** Twice the size at which SQLite copies the log into the file. */
export const LOG_BYTES = 8 * 2 ** 20;
/** Deleting an upload rewrites a page for each chunk, and the lists of free pages. */
const SHARE_REWRITTEN = 0.02;
const NO_LIMIT = 2 ** 32 - 2;
const PAGES_A_STEP = 256;
/** Free pages up to this are left for the next writes. */
const SPARE_BYTES = 4 * 2 ** 20;
/** Rebuilding holds up every request, for about a second at this size. */
const MOST_BYTES_REBUILT = 64 * 2 ** 20;
const INCREMENTAL = 2;

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** The free bytes of the data folder's disk, less those that are kept for deleting. */
export function roomIn(folder: string): number {
  return freeBytes(folder) - LOG_BYTES - SHARE_REWRITTEN * sizeOf(join(folder, DATABASE_FILE));
}

/** Stops the database short of filling its disk, and gives the disk back what is deleted. */
export class SqliteSpace {
  private readonly path: string;
  private readonly pageBytes: number;
  private readonly pragmas = new Map<string, Libsql.Statement>();
  private isLogStuck = false;
  private nextStep: NodeJS.Timeout | undefined;

  /** Comes before the first write to a new file, which settles whether it can shrink. */
  constructor(
    private readonly connection: Libsql.Database,
    private readonly folder: string,
  ) {
    this.path = join(folder, DATABASE_FILE);
    this.pageBytes = this.read('page_size');
    if (this.read('page_count') === 0) connection.exec('pragma auto_vacuum = incremental');
  }

  /** A limit on a file's size shows only as a log that cannot be copied, which SQLite passes over. */
  beforeTransaction(): void {
    this.isLogStuck = sizeOf(`${this.path}-wal`) > LOG_BYTES && !this.checkpoint();
  }

  /** Only inserts are held back, so that jobs can still be cancelled and models deleted. */
  beforeWrite(isInsert: boolean): void {
    const pages = isInsert ? Math.floor(this.mostBytes() / this.pageBytes) : NO_LIMIT;
    // SQLite raises a limit that is too low to the present size.
    this.connection.exec(`pragma max_page_count = ${Math.max(1, Math.min(pages, NO_LIMIT))}`);
  }

  /** A step at a time, between other requests. */
  shrinkSoon(): void {
    this.nextStep ??= setTimeout(() => {
      this.nextStep = undefined;
      try {
        if (this.connection.inTransaction || this.shrink()) this.shrinkSoon();
      } catch {
        // The pages stay free for later writes, and the next deletion tries again.
      }
    }).unref();
  }

  close(): void {
    clearTimeout(this.nextStep);
    this.checkpoint('truncate');
  }

  /** New pages are on the disk twice for a while: in the log, and in the file. */
  private mostBytes(): number {
    return this.isLogStuck ? 0 : sizeOf(this.path) + roomIn(this.folder) / 2;
  }

  /** Returns whether there is more to do. */
  private shrink(): boolean {
    const spareBytes = (): number => this.read('freelist_count') * this.pageBytes;
    if (spareBytes() <= SPARE_BYTES) return false;
    const isIncremental = this.read('auto_vacuum') === INCREMENTAL;
    if (isIncremental) this.freePages();
    else {
      // A file of an earlier release can shrink only once it has been rebuilt.
      const usedBytes = this.read('page_count') * this.pageBytes - spareBytes();
      if (usedBytes > Math.min(MOST_BYTES_REBUILT, freeBytes(this.folder) / 2)) return false;
      this.connection.exec('pragma auto_vacuum = incremental; vacuum');
    }
    if (isIncremental && spareBytes() > SPARE_BYTES) return true;
    this.checkpoint();
    return false;
  }

  private freePages(): void {
    // The lock comes first, as a prepared statement that finds the database busy is never reset.
    this.connection.exec('begin immediate');
    try {
      this.pragma(`incremental_vacuum(${PAGES_A_STEP})`).all();
      this.connection.exec('commit');
    } finally {
      if (this.connection.inTransaction) this.connection.exec('rollback');
    }
  }

  /** What cannot be copied is safe in the log. */
  private checkpoint(mode = 'passive'): boolean {
    try {
      this.connection.exec(`pragma wal_checkpoint(${mode})`);
      return true;
    } catch {
      return false;
    }
  }

  private read(name: string): number {
    return (this.pragma(name).all()[0] as Record<string, number>)[name];
  }

  private pragma(text: string): Libsql.Statement {
    if (!this.pragmas.has(text)) this.pragmas.set(text, this.connection.prepare(`pragma ${text}`));
    return this.pragmas.get(text)!;
  }
}
