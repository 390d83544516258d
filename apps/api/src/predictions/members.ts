import type { PredictionSet, Space } from '@hedgeset/public';
import { kindOf, type Kind, type SetNode } from '@hedgeset/kinds';
import { overLimit, Problem } from '../http/problem';

/** A byte each, and all are held until the last row. */
const MOST_CELLS = 2 ** 28;
/** Room for any shape, at the 64-byte alignment that the format asks for. */
const HEADER_BYTES = 128;

export function requireClasses(space: Space): void {
  if (kindOf(space).classSpace) return;
  throw new Problem(
    400,
    'invalid_request',
    "This model's answers are not classes, so its sets cannot be an array. Ask for JSON.",
  );
}

/** The sets as a boolean .npy array of rows by classes. */
export function membersNpy(space: Space, sets: readonly PredictionSet[]): Uint8Array {
  const kind = kindOf(space);
  const { count } = kind.classes;
  if (sets.length * count > MOST_CELLS)
    throw overLimit('The number of rows times classes', MOST_CELLS);
  const bytes = new Uint8Array(HEADER_BYTES + sets.length * count);
  bytes.set(headerFor(sets.length, count));
  const below = new Map<string, readonly number[]>();
  sets.forEach(({ nodes }, position) => {
    const start = HEADER_BYTES + position * count;
    for (const node of nodes) mark(bytes.subarray(start, start + count), node, kind, below);
  });
  return bytes;
}

function mark(
  row: Uint8Array,
  { id, size, from }: SetNode,
  { classes, order }: Kind,
  below: Map<string, readonly number[]>,
): void {
  if (size === row.length) return void row.fill(1);
  if (from !== undefined) {
    const first = columnAt(from, classes);
    return void row.fill(1, first, first + size);
  }
  // A class with classes below it has one id for itself and for them all; the size tells which.
  const column = size === 1 ? classes.columnOfId(id) : undefined;
  if (column !== undefined) return void (row[column] = 1);
  if (!below.has(id)) below.set(id, order!.columnsBelow!(id)!);
  for (const leaf of below.get(id)!) row[leaf] = 1;
}

/** By bisection, since dividing by a step such as 0.01 could round to a neighbour. */
function columnAt(from: number, classes: Kind['classes']): number {
  let [low, high] = [0, classes.count - 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (classes.rangeOf!(middle).from < from) low = middle + 1;
    else high = middle;
  }
  return low;
}

function headerFor(rows: number, classes: number): Buffer {
  const preamble = `\x93NUMPY\x01\0${String.fromCharCode(HEADER_BYTES - 10)}\0`;
  const description = `{'descr': '|b1', 'fortran_order': False, 'shape': (${rows}, ${classes}), }`;
  return Buffer.from(`${(preamble + description).padEnd(HEADER_BYTES - 1)}\n`, 'latin1');
}
