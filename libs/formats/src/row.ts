/** A class's id, name or column position. A list means that any of them is right. */
export type Label = string | number | boolean | ArrayLike<string | number>;

/** One input's scores. Other fields are ignored. */
export interface Row {
  readonly id?: string | number;
  /** One a class in the space's order; the best few by class; or, for digits, one list a position. */
  readonly scores?:
    ArrayLike<number> | Readonly<Record<string, number>> | readonly ArrayLike<number>[];
  readonly label?: Label;
}

/** Where in a file a row came from, for messages. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
  readonly labelFile?: string;
  /** The classes that a table's header names, for a space that lists none. */
  readonly classes?: readonly string[];
}

export const ORIGIN = Symbol('origin');

export type FileRow = Row & { readonly [ORIGIN]?: Origin };

/** "scores.csv, row 3 (line 4)". `position` counts from 0. */
export function placeOf(origin: Origin | undefined, position: number): string {
  const row = position + 1;
  if (origin === undefined) return `Row ${row}`;
  const line = origin.line === undefined || origin.line === row ? '' : ` (line ${origin.line})`;
  return `${origin.file}, row ${row}${line}`;
}
