import {
  boundariesUpTo,
  rangesContain,
  sumOverRanges,
  type CompiledDag,
  type Ranges,
  type SharedRegion,
} from '@hedgeset/dag';
import type { SlotMasses } from './slot-masses';

interface RatedRegion {
  readonly region: SharedRegion;
  readonly value: number;
  readonly size: number;
}

/**
 * The nodes that could be in the best set at a price, each rated by what it could add at most:
 * all that it owns, and those borrowed regions that pay their price.
 */
export class CandidateList {
  /** The first `count` are the candidates that were last rated at 0 or more, in depth-first order. */
  readonly nodes: Int32Array;
  count = 0;
  /** By node. */
  readonly value: Float64Array;
  readonly size: Float64Array;
  readonly banned: Uint8Array;
  payingCount = 0;

  private readonly paying: Int32Array;
  /** The first `allCount` are all the candidates, and those of `pool` the ones that are rated. */
  private readonly all: Int32Array;
  private allCount = 0;
  private pool: Int32Array;
  private poolSize = 0;
  /** By node: what the paying slots below it are worth, which no set gains more by it. */
  readonly gain: Float64Array;
  private readonly borrowedGain: Float64Array;
  /** By node: how many paying slots it owns and borrows, and the most that a child has. */
  private readonly owned: Int32Array;
  private readonly borrowed: Int32Array;
  private readonly mostInChild: Int32Array;
  private readonly seenInRound: Float64Array;
  /** By a shared region's top node. */
  private readonly payingInRegion: Int32Array;
  private readonly gainInRegion: Float64Array;
  private readonly regionSeenInRound: Float64Array;
  /** The shared regions that pay their price as a whole. */
  private regions: RatedRegion[] = [];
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
    this.pool = this.all = new Int32Array(nodeCount);
    this.gain = new Float64Array(nodeCount);
    this.paying = new Int32Array(dag.slotCount);
    this.owned = new Int32Array(nodeCount);
    this.borrowed = new Int32Array(nodeCount);
    this.mostInChild = new Int32Array(nodeCount);
    this.seenInRound = new Float64Array(nodeCount);
    this.payingInRegion = new Int32Array(nodeCount);
    this.gainInRegion = new Float64Array(nodeCount);
    this.borrowedGain = new Float64Array(nodeCount);
    this.regionSeenInRound = new Float64Array(nodeCount);
  }

  setPrice(price: number): void {
    this.price = price;
    this.payingCount = this.masses.findPaying(price, this.paying);
  }

  /** Lists the candidates at the price, in depth-first order. */
  list(): Int32Array {
    const { dag, nodes, all } = this;
    const reached = this.reachAncestors();
    this.countPaying(reached);
    let [count, isInOrder] = [0, true];
    for (let i = 0; i < reached; i++) {
      const node = nodes[i];
      // A child with the same paying slots is better, whatever else is picked.
      if (!dag.pickable[node] || this.mostInChild[node] === this.owned[node] + this.borrowed[node])
        continue;
      // Only borrowers arrive out of order.
      isInOrder &&= count === 0 || all[count - 1] < node;
      all[count++] = node;
    }
    this.allCount = count;
    return isInOrder ? all.subarray(0, count) : all.subarray(0, count).sort();
  }

  /** Leaves out of the ratings all but about `most` candidates. Returns the most that one of the others could add. */
  keepStrongest(most: number): number {
    this.pool = this.all;
    this.poolSize = this.allCount;
    if (this.allCount <= 2 * most) return -Infinity;
    const all = this.all.subarray(0, this.allCount);
    const gains = new Float64Array(all.length);
    for (let i = 0; i < all.length; i++) gains[i] = this.gain[all[i]];
    const weak = gains.sort()[all.length - most];
    this.pool = all.filter((node) => this.gain[node] > weak);
    this.poolSize = this.pool.length;
    return weak;
  }

  /** Rates the candidates, given that the `covered` slots are already in the set. Returns the work that it took. */
  rate(covered: Ranges): number {
    const { dag, nodes, value, size, price, pool, poolSize } = this;
    const { before } = this.masses;
    const coveredMass = covered.length > 0 ? runningSumWithin(covered, before) : undefined;
    const coveredSize = covered.length > 0 ? runningSumWithin(covered, dag.sizeBefore) : undefined;
    for (let i = 0; i < poolSize; i++) {
      const node = pool[i];
      const from = dag.ownFrom[node];
      const to = dag.ownTo[node];
      let ownMass = before[to] - before[from];
      let ownSize = dag.sizeBefore[to] - dag.sizeBefore[from];
      if (coveredMass !== undefined && coveredSize !== undefined) {
        ownMass -= coveredMass(to) - coveredMass(from);
        ownSize -= coveredSize(to) - coveredSize(from);
      }
      value[node] = ownMass - price * ownSize;
      size[node] = ownSize;
    }
    for (const rated of this.regions) {
      const { slots, borrowers } = rated.region;
      // A node that covers only part of a region is of no use beside one that borrows it.
      if (covered.length > 0 && rangesContain(covered, slots[0])) continue;
      for (let i = 0; i < borrowers.length; i++) {
        value[borrowers[i]] += rated.value;
        size[borrowers[i]] += rated.size;
      }
    }
    let count = 0;
    for (let i = 0; i < poolSize; i++)
      if (value[pool[i]] >= 0 && !this.banned[pool[i]]) nodes[count++] = pool[i];
    this.count = count;
    return poolSize + this.regions.length;
  }

  /** Lists every ancestor of a paying slot, tree parents first. */
  private reachAncestors(): number {
    const { dag, nodes, seenInRound } = this;
    const round = ++this.round;
    const regions: SharedRegion[] = [];
    let count = 0;
    for (let i = 0; i < this.payingCount; i++) {
      const slot = this.paying[i];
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
      const gain = (this.gain[leaf] = this.masses.values[slot] - this.price * dag.size[leaf]);
      const region = dag.sharedRegion[slot];
      if (region === undefined) continue;
      if (this.regionSeenInRound[region.top] !== round) {
        this.regionSeenInRound[region.top] = round;
        this.payingInRegion[region.top] = this.gainInRegion[region.top] = 0;
        regions.push(region);
      }
      this.payingInRegion[region.top]++;
      this.gainInRegion[region.top] += gain;
    }

    this.regions = [];
    for (const region of regions) {
      const size = sumOverRanges(region.slots, dag.sizeBefore);
      const value = sumOverRanges(region.slots, this.masses.before) - this.price * size;
      if (value >= 0) this.regions.push({ region, value, size });
      for (const borrower of region.borrowers) {
        if (seenInRound[borrower] !== round) nodes[count++] = this.reset(borrower);
        this.borrowed[borrower] += this.payingInRegion[region.top];
        this.borrowedGain[borrower] += this.gainInRegion[region.top];
      }
    }
    return count;
  }

  private reset(node: number): number {
    this.seenInRound[node] = this.round;
    this.gain[node] = this.borrowedGain[node] = 0;
    this.owned[node] = this.borrowed[node] = this.mostInChild[node] = 0;
    return node;
  }

  private countPaying(reached: number): void {
    const { nodes, owned, mostInChild, gain } = this;
    const { treeParent, parents } = this.dag;
    for (let i = reached - 1; i > 0; i--) {
      const node = nodes[i];
      owned[treeParent[node]] += owned[node];
      gain[treeParent[node]] += gain[node];
      gain[node] += this.borrowedGain[node];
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
