import type { CompiledDag } from '@hedgeset/dag';
import type { Bag, Choice, Term } from './circuit';

/** Any few of some sibling leaves. */
export const BAG = 0;
/** Some nodes that are picked, and some leaves that are covered. */
export const FIXED = 1;
/** A set from each of two gates, over separate leaves. */
export const BOTH = 2;
/** A set from one of two gates, over the same leaves. */
export const EITHER = 3;

/** A circuit as gates of two inputs. Each comes after its inputs, and the last is the root. */
export interface Gates {
  readonly count: number;
  readonly kind: Uint8Array;
  /** The inputs; for a bag or a fixed gate, the run of `members` that holds its slots or its nodes. */
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly members: Int32Array;
  /** How many leaves the gate decides on. A fixed gate covers all of them. */
  readonly leaves: Float64Array;
  /** Whether it may pick nothing and cover nothing. */
  readonly mayBeEmpty: Uint8Array;
  /** Whether it may cover leaves by a node that is picked elsewhere. */
  readonly coversForFree: Uint8Array;
}

interface Gate {
  readonly kind: number;
  readonly left: number;
  readonly right: number;
  readonly leaves: number;
  readonly mayBeEmpty: boolean;
  readonly coversForFree: boolean;
}

export function gatesOf(root: Term, dag: CompiledDag): Gates {
  const gates: Gate[] = [];
  const members: number[] = [];
  const known = new Map<Bag | Choice | string, number>();
  const once = (key: Bag | Choice | string, make: () => number): number => {
    if (!known.has(key)) known.set(key, make());
    return known.get(key)!;
  };
  const source = (kind: number, own: readonly number[], leaves: number): number => {
    const left = members.length;
    for (const member of own) members.push(member);
    const isFree = kind === FIXED && own.length === 0;
    const mayBeEmpty = kind === BAG || (isFree && leaves === 0);
    const coversForFree = isFree && leaves > 0;
    return gates.push({ kind, left, right: members.length, leaves, mayBeEmpty, coversForFree }) - 1;
  };
  const join = (kind: number, left: number, right: number): number =>
    once(`${kind} ${left} ${right}`, () => {
      const [a, b] = [gates[left], gates[right]];
      const leaves = kind === BOTH ? a.leaves + b.leaves : a.leaves;
      const mayBeEmpty =
        kind === BOTH ? a.mayBeEmpty && b.mayBeEmpty : a.mayBeEmpty || b.mayBeEmpty;
      const coversForFree = a.coversForFree || b.coversForFree;
      return gates.push({ kind, left, right, leaves, mayBeEmpty, coversForFree }) - 1;
    });

  /** Joins the smallest first, as Huffman's code does, so that long lists are merged seldom. */
  const product = (factors: number[]): number => {
    factors.sort((a, b) => gates[a].leaves - gates[b].leaves || a - b);
    const joined: number[] = [];
    let [i, j] = [0, 0];
    const smallest = (): number =>
      j === joined.length ||
      (i < factors.length && gates[factors[i]].leaves <= gates[joined[j]].leaves)
        ? factors[i++]
        : joined[j++];
    while (joined.length < factors.length - 1) joined.push(join(BOTH, smallest(), smallest()));
    return smallest();
  };
  const ofPart = (part: Bag | Choice): number =>
    once(part, () => {
      if (part.kind === 'choice')
        return part.options.map(ofTerm).reduce((a, b) => join(EITHER, a, b));
      const leaves = part.slots.reduce((sum, slot) => sum + dag.size[dag.slotNode[slot]], 0);
      return source(BAG, part.slots, leaves);
    });
  const ofTerm = ({ picks, size, parts }: Term): number => {
    const fixed = (): number => once(`${picks.join()}:${size}`, () => source(FIXED, picks, size));
    if (parts.length === 0) return fixed();
    const open = product(parts.map(ofPart));
    return picks.length === 0 && size === 0 ? open : join(BOTH, fixed(), open);
  };

  const count = ofTerm(root) + 1;
  return {
    count,
    kind: Uint8Array.from(gates, ({ kind }) => kind),
    left: Int32Array.from(gates, ({ left }) => left),
    right: Int32Array.from(gates, ({ right }) => right),
    members: Int32Array.from(members),
    leaves: Float64Array.from(gates, ({ leaves }) => leaves),
    mayBeEmpty: Uint8Array.from(gates, ({ mayBeEmpty }) => Number(mayBeEmpty)),
    coversForFree: Uint8Array.from(gates, ({ coversForFree }) => Number(coversForFree)),
  };
}
