import {
  boundariesUpTo,
  rangesContain,
  sumOverRanges,
  unionOfRanges,
  type CompiledDag,
  type Ranges,
} from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import { EMPTY, type Selection } from '../row-solver';
import type { SlotMasses } from './slot-masses';
import { compareMerit, TreeKnapsack, type Packing } from './tree-knapsack';
import { wordinessOf } from './wordiness';

/** Table cells a solve may fill. A count, not a clock, so that a row always ends the same way. */
const MOST_WORK = 1e9;

/** A real set, with each leaf counted once. */
interface Candidate extends Packing, Selection {
  readonly nodes: number[];
  readonly slots: Ranges;
}

const NOTHING: Candidate = { nodes: [], size: 0, mass: 0, value: 0, wordiness: 0, slots: [] };

/**
 * The price rule on a DAG, by branch and bound over the tree knapsack.
 *
 * The bound credits a node with all it owns and with only those borrowed leaves that pay their
 * price, so it never underrates a set. If the knapsack's answer is really that good, it is optimal.
 * Otherwise one of its borrowing nodes is tried picked, then banned. A tree needs no branching.
 */
export class PriceSearch {
  private readonly knapsack: TreeKnapsack;
  private readonly paying: Int32Array;
  private readonly candidates: Int32Array;
  private readonly seenInRound: Float64Array;
  private readonly banned: Uint8Array;
  private payingCount = 0;
  private round = 0;
  private price = 0;
  private work = 0;
  private best = NOTHING;

  constructor(
    private readonly dag: CompiledDag,
    private readonly masses: SlotMasses,
    private readonly maxNodes: number,
  ) {
    this.knapsack = new TreeKnapsack(dag);
    this.paying = new Int32Array(dag.slotCount);
    this.candidates = new Int32Array(dag.nodeCount);
    this.seenInRound = new Float64Array(dag.nodeCount);
    this.banned = new Uint8Array(dag.nodeCount);
  }

  bestAt(price: number): Selection {
    this.payingCount = this.masses.findPaying(price, this.paying);
    if (this.payingCount === 0) return EMPTY;
    this.price = price;
    this.work = 0;
    this.best = NOTHING;
    this.search(NOTHING);
    const { nodes, size, mass } = this.best;
    return { nodes, size, mass };
  }

  private search(picked: Candidate): void {
    const budget = this.maxNodes - picked.nodes.length;
    const bannedHere: number[] = [];
    for (;;) {
      const count = budget === 0 ? 0 : this.listCandidates(picked.slots);
      this.charge((count + this.payingCount) * (budget + 1));
      const packing = this.knapsack.pack(this.candidates, count, budget);
      const bound = {
        value: picked.value + packing.value,
        size: picked.size + packing.size,
        wordiness: picked.wordiness + packing.wordiness,
      };
      if (compareMerit(bound, this.best) < 0) break;
      const real = this.extend(picked, packing.nodes);
      if ((compareMerit(real, this.best) || compareOrder(this.best.nodes, real.nodes)) > 0) {
        this.best = real;
      }
      if (compareMerit(real, bound) === 0) break;

      const node = this.largestBorrower(packing.nodes);
      this.search(this.extend(picked, [node]));
      this.banned[node] = 1;
      bannedHere.push(node);
    }
    for (const node of bannedHere) this.banned[node] = 0;
  }

  /** Rates the nodes above a paying slot that is not yet covered; no other node can help. */
  private listCandidates(covered: Ranges): number {
    const { dag, candidates, price } = this;
    const { value, size } = this.knapsack;
    const { before } = this.masses;
    const reached = this.reachAncestors(covered);
    const coveredMass = covered.length > 0 ? runningSumWithin(covered, before) : undefined;
    const coveredSize = covered.length > 0 ? runningSumWithin(covered, dag.sizeBefore) : undefined;
    let count = 0;
    for (let i = 0; i < reached; i++) {
      const node = candidates[i];
      if (!dag.pickable[node] || this.banned[node]) continue;
      const from = dag.ownFrom[node];
      const to = dag.ownTo[node];
      let ownMass = before[to] - before[from];
      let ownSize = dag.sizeBefore[to] - dag.sizeBefore[from];
      if (coveredMass !== undefined && coveredSize !== undefined) {
        ownMass -= coveredMass(to) - coveredMass(from);
        ownSize -= coveredSize(to) - coveredSize(from);
      }
      value[node] += ownMass - price * ownSize;
      size[node] += ownSize;
      if (value[node] < 0) continue;
      // An insertion sort: only borrowers arrive out of order.
      let place = count++;
      for (; place > 0 && candidates[place - 1] > node; place--) {
        candidates[place] = candidates[place - 1];
      }
      candidates[place] = node;
    }
    return count;
  }

  /** Lists every ancestor of a paying slot, rated by what it borrows. Returns their number. */
  private reachAncestors(covered: Ranges): number {
    const { dag, candidates, seenInRound } = this;
    const { value, size } = this.knapsack;
    const round = ++this.round;
    let count = 0;
    for (let i = 0; i < this.payingCount; i++) {
      const slot = this.paying[i];
      if (covered.length > 0 && rangesContain(covered, slot)) continue;
      const first = count;
      let node = dag.slotNode[slot];
      for (; node >= 0 && seenInRound[node] !== round; node = dag.treeParent[node]) {
        seenInRound[node] = round;
        value[node] = size[node] = 0;
        candidates[count++] = node;
      }
      for (let low = first, high = count - 1; low < high; low++, high--) {
        const lower = candidates[low];
        candidates[low] = candidates[high];
        candidates[high] = lower;
      }
      for (let b = dag.borrowersFrom[slot]; b < dag.borrowersFrom[slot + 1]; b++) {
        const borrower = dag.borrowers[b];
        if (seenInRound[borrower] !== round) {
          seenInRound[borrower] = round;
          value[borrower] = size[borrower] = 0;
          candidates[count++] = borrower;
        }
        const slotSize = dag.sizeBefore[slot + 1] - dag.sizeBefore[slot];
        value[borrower] += this.masses.values[slot] - this.price * slotSize;
        size[borrower] += slotSize;
      }
    }
    return count;
  }

  private extend(picked: Candidate, added: number[]): Candidate {
    let { slots, wordiness } = picked;
    for (const node of added) {
      slots = unionOfRanges(slots, this.dag.slots[node]);
      wordiness += wordinessOf(this.dag.size[node]);
    }
    const nodes = picked === NOTHING ? added : [...picked.nodes, ...added].sort((a, b) => a - b);
    const size = sumOverRanges(slots, this.dag.sizeBefore);
    const mass = sumOverRanges(slots, this.masses.before);
    return { nodes, size, mass, value: mass - this.price * size, wordiness, slots };
  }

  private largestBorrower(nodes: readonly number[]): number {
    const { borrows, size } = this.dag;
    return nodes
      .filter((node) => borrows[node])
      .reduce((largest, node) => (size[node] > size[largest] ? node : largest));
  }

  private charge(work: number): void {
    this.work += work;
    if (this.work <= MOST_WORK) return;
    this.banned.fill(0);
    throw new InputError(
      'limit_exceeded',
      'The hierarchy overlaps too much to solve this row quickly. Allow fewer nodes, remove some inner nodes, or use the solver "highs".',
    );
  }
}

/** Positive if `b` comes first. Both are sorted and equally long. */
function compareOrder(a: readonly number[], b: readonly number[]): number {
  const first = a.findIndex((node, i) => node !== b[i]);
  return first < 0 ? 0 : a[first] - b[first];
}

/** Like the running sum `before`, but counting only the slots within `ranges`. */
function runningSumWithin(ranges: Ranges, before: Float64Array): (slot: number) => number {
  const upToRange = [0];
  for (let i = 0; i < ranges.length; i += 2) {
    upToRange.push(upToRange[i / 2] + before[ranges[i + 1]] - before[ranges[i]]);
  }
  return (slot) => {
    const passed = boundariesUpTo(ranges, slot);
    const partial = passed % 2 === 1 ? before[slot] - before[ranges[passed - 1]] : 0;
    return upToRange[passed >> 1] + partial;
  };
}
