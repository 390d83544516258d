import {
  boundariesUpTo,
  rangesContain,
  sumOverRanges,
  type CompiledDag,
  type Ranges,
  type SharedRegion,
} from '@hedgeset/dag';
import type { SlotMasses } from './slot-masses';

/**
 * The nodes that could be in the best set at a price, each rated by what it could add at most:
 * all that it owns, and those borrowed regions that pay their price.
 */
export class CandidateList {
  /** The first `count` are the candidates, in depth-first order. */
  readonly nodes: Int32Array;
  count = 0;
  /** By node. */
  readonly value: Float64Array;
  readonly size: Float64Array;
  readonly banned: Uint8Array;
  payingCount = 0;

  private readonly paying: Int32Array;
  /** By node: how many open paying slots it owns and borrows, and the most that a child has. */
  private readonly owned: Int32Array;
  private readonly borrowed: Int32Array;
  private readonly mostInChild: Int32Array;
  private readonly seenInRound: Float64Array;
  /** By a shared region's top node. */
  private readonly payingInRegion: Int32Array;
  private readonly regionSeenInRound: Float64Array;
  private round = 0;
  private price = 0;

  constructor(
    private readonly dag: CompiledDag,
    private readonly masses: SlotMasses,
  ) {
    const { nodeCount } = dag;
    this.nodes = new Int32Array(nodeCount);
    this.value = new Float64Array(nodeCount);
    this.size = new Float64Array(nodeCount);
    this.banned = new Uint8Array(nodeCount);
    this.paying = new Int32Array(dag.slotCount);
    this.owned = new Int32Array(nodeCount);
    this.borrowed = new Int32Array(nodeCount);
    this.mostInChild = new Int32Array(nodeCount);
    this.seenInRound = new Float64Array(nodeCount);
    this.payingInRegion = new Int32Array(nodeCount);
    this.regionSeenInRound = new Float64Array(nodeCount);
  }

  setPrice(price: number): void {
    this.price = price;
    this.payingCount = this.masses.findPaying(price, this.paying);
  }

  /** Lists and rates the candidates, given that the `covered` slots are already in the set. */
  update(covered: Ranges): void {
    const { dag, nodes, value, size, price } = this;
    const { before } = this.masses;
    const reached = this.reachAncestors(covered);
    this.countPaying(reached);
    const coveredMass = covered.length > 0 ? runningSumWithin(covered, before) : undefined;
    const coveredSize = covered.length > 0 ? runningSumWithin(covered, dag.sizeBefore) : undefined;
    let count = 0;
    for (let i = 0; i < reached; i++) {
      const node = nodes[i];
      if (!dag.pickable[node] || this.banned[node]) continue;
      // A child with the same paying slots is better, whatever else is picked.
      if (this.mostInChild[node] === this.owned[node] + this.borrowed[node]) continue;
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
      for (; place > 0 && nodes[place - 1] > node; place--) nodes[place] = nodes[place - 1];
      nodes[place] = node;
    }
    this.count = count;
  }

  /** Lists every ancestor of an open paying slot, tree parents first, rated by what it borrows. */
  private reachAncestors(covered: Ranges): number {
    const { dag, nodes, seenInRound } = this;
    const round = ++this.round;
    const regions: SharedRegion[] = [];
    let count = 0;
    for (let i = 0; i < this.payingCount; i++) {
      const slot = this.paying[i];
      if (covered.length > 0 && rangesContain(covered, slot)) continue;
      const leaf = dag.slotNode[slot];
      for (let node = leaf; node >= 0 && seenInRound[node] !== round; node = dag.treeParent[node])
        count++;
      for (
        let node = leaf, place = count;
        node >= 0 && seenInRound[node] !== round;
        node = dag.treeParent[node]
      ) {
        nodes[--place] = this.reset(node);
      }
      this.owned[leaf] = 1;
      const region = dag.sharedRegion[slot];
      if (region === undefined) continue;
      if (this.regionSeenInRound[region.top] !== round) {
        this.regionSeenInRound[region.top] = round;
        this.payingInRegion[region.top] = 0;
        regions.push(region);
      }
      this.payingInRegion[region.top]++;
    }

    for (const { top, slots, borrowers } of regions) {
      const size = sumOverRanges(slots, dag.sizeBefore);
      const value = sumOverRanges(slots, this.masses.before) - this.price * size;
      for (const borrower of borrowers) {
        if (seenInRound[borrower] !== round) nodes[count++] = this.reset(borrower);
        this.borrowed[borrower] += this.payingInRegion[top];
        if (value < 0) continue;
        this.value[borrower] += value;
        this.size[borrower] += size;
      }
    }
    return count;
  }

  private reset(node: number): number {
    this.seenInRound[node] = this.round;
    this.value[node] = this.size[node] = 0;
    this.owned[node] = this.borrowed[node] = this.mostInChild[node] = 0;
    return node;
  }

  private countPaying(reached: number): void {
    const { nodes, owned, mostInChild } = this;
    const { treeParent, parents } = this.dag;
    for (let i = reached - 1; i > 0; i--) {
      const node = nodes[i];
      owned[treeParent[node]] += owned[node];
      const paying = owned[node] + this.borrowed[node];
      const above = parents[node];
      for (let p = 0; p < above.length; p++) {
        if (paying > mostInChild[above[p]]) mostInChild[above[p]] = paying;
      }
    }
  }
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
