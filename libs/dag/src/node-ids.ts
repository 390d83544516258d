import { InputError, quote } from '@hedgeset/errors';

/** How a node is shown in an answer. */
export interface NodeIdentity {
  readonly id: string;
  readonly name: string;
  /** The first and last year, number or day that the node covers. Days count from 1970-01-01. */
  readonly from?: number;
  readonly to?: number;
  /** For days: the same two, as ISO text. */
  readonly fromDate?: string;
  readonly toDate?: string;
  /** For amounts: how far apart the values are that `size` counts. */
  readonly step?: number;
  /** Marks a class that has classes below it, chosen without them. */
  readonly itself?: true;
}

/** The node above every root. */
export const ANYTHING: NodeIdentity = Object.freeze({ id: '*', name: 'anything' });

export const MOST_CLASSES = 1_000_000;

export const isNodeId = (value: unknown): value is string =>
  typeof value === 'string' && value !== '';

/** Ids are text; a whole number stands for its digits. */
export function toNodeId(value: unknown, role: string): string {
  if (isNodeId(value)) return value;
  if (Number.isSafeInteger(value)) return String(value);
  throw new InputError('invalid_space', `${role} is ${quote(value)}; an id must be text.`);
}

export function toClassIds(leaves: unknown): readonly string[] {
  return Object.freeze([...numberClasses(leaves).keys()]);
}

/** Each class's column, by its id. */
export function numberClasses(leaves: unknown): Map<string, number> {
  if (!Array.isArray(leaves) || leaves.length === 0) {
    throw new InputError(
      'invalid_space',
      `"leaves" is ${quote(leaves)}; list the classes in the order of the score columns.`,
    );
  }
  if (leaves.length > MOST_CLASSES) {
    throw new InputError(
      'limit_exceeded',
      `The space has ${leaves.length} classes; the limit is ${MOST_CLASSES}.`,
    );
  }
  const columns = new Map<string, number>();
  leaves.forEach((leaf, column) => {
    const id = isNodeId(leaf) ? leaf : toNodeId(leaf, `Class ${column + 1}`);
    if (columns.has(id)) {
      throw new InputError(
        'invalid_space',
        `The class ${quote(id)} is listed twice; give each score column its own id.`,
      );
    }
    columns.set(id, columns.size);
  });
  return columns;
}
