import { InputError, isRecord, type InputErrorCode } from '@hedgeset/errors';
import type { FileRow } from './row';

/** What stands for a row's set where the row is at fault and the batch goes on. */
export interface BadRow {
  readonly id: string | number;
  readonly error: { readonly code: InputErrorCode; readonly message: string };
}

/** Not a symbol, because rows travel between threads. */
const FAULT = 'hedgeset:fault';

/** Only a fault in the input can be one row's; any other error is thrown again. */
export function badRow(id: BadRow['id'], error: unknown): BadRow {
  if (!(error instanceof InputError)) throw error;
  return { id, error: { code: error.code, message: error.message } };
}

/** Holds the place of a row that cannot be read if the batch is to go on, and otherwise throws. */
export function unreadRow(error: unknown, keepGoing?: boolean, id?: FileRow['id']): FileRow {
  if (!keepGoing) throw error;
  return { id, [FAULT]: badRow(0, error).error } as FileRow;
}

export function faultOf(row: unknown): BadRow['error'] | undefined {
  return isRecord(row) && isRecord(row[FAULT]) ? (row[FAULT] as BadRow['error']) : undefined;
}

export function isBadRow(result: object): result is BadRow {
  return 'error' in result;
}
