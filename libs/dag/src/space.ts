import { InputError, isRecord, quote } from '@hedgeset/errors';
import { code, type CodeSpace, type Language } from './code/code-space';
import { digits, type DigitsSpace } from './digits';
import { flat, type FlatSpace } from './flat';
import { hierarchy, type HierarchyDefinition, type HierarchySpace } from './hierarchy';
import { years, type YearsSpace } from './years';

/** The labels that a model scores, and the nodes that may stand for groups of them. Plain JSON. */
export type Space = LabelSpace | CodeSpace;

/** A space whose classes are the same for every row. */
export type LabelSpace = FlatSpace | HierarchySpace | DigitsSpace | YearsSpace;

/** How a node is shown in an answer. */
export interface NodeIdentity {
  readonly id: string;
  readonly name: string;
  /** The first and last year or number that the node covers. */
  readonly from?: number;
  readonly to?: number;
  /** Marks a class that has classes below it, chosen without them. */
  readonly itself?: true;
}

/** Checks a space that arrived as JSON. A bare hierarchy file is accepted too. */
export function spaceFromJSON(value: unknown): Space {
  if (!isRecord(value)) {
    throw new InputError(
      'invalid_space',
      `The space is ${quote(value)}; make one with flat(), hierarchy(), digits(), years() or code().`,
    );
  }
  switch (value.kind ?? 'hierarchy') {
    case 'flat':
      return flat(value.leaves as string[] | undefined);
    case 'hierarchy':
      return hierarchy(value as unknown as HierarchyDefinition);
    case 'digits':
      return digits(value.length as number);
    case 'years':
      return years(value.from as number, value.to as number);
    case 'code':
      return code(value.language as Language);
    default:
      throw new InputError('invalid_space', `${quote(value.kind)} is not a kind of space.`);
  }
}

/** A few words for a listing: "years:1000-2029", or "hierarchy of 1000 classes". */
export function summaryOfSpace(space: Space): string {
  switch (space.kind) {
    case 'flat':
      return `flat, ${space.leaves?.length ?? 'any number of'} classes`;
    case 'hierarchy':
      return `hierarchy of ${space.leaves.length} classes`;
    case 'digits':
      return `digits:${space.length}`;
    case 'years':
      return `years:${space.from}-${space.to}`;
    case 'code':
      return `code:${space.language}`;
  }
}
