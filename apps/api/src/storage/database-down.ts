/**
 * The database cannot do its work for now, through no fault of the query. Only the drivers throw it:
 * elsewhere ENOENT or ECONNRESET could as well be a file's or a client's.
 */
export class DatabaseDown extends Error {
  constructor(cause: unknown) {
    super(reasonOf(cause), { cause });
  }
}

/** A connection that failed at each of several addresses has a code and no message. */
export function reasonOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message || code || String(error);
}
