import type { Merger, PartialSets, SetList } from './partial-sets';

/** Collects unions of partial sets and keeps the best of each node count at a price. */
export class PriceMerger implements Merger {
  price = 0;
  /** By node count; -1 where nothing was offered. */
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  private readonly cost: Float64Array;

  constructor(private readonly sets: PartialSets) {
    this.first = new Int32Array(sets.maxNodes + 1).fill(-1);
    this.second = new Int32Array(sets.maxNodes + 1);
    this.cost = new Float64Array(sets.maxNodes + 1);
  }

  offerUnions(left: SetList, right: SetList): void {
    const { sets, first, second, cost, price } = this;
    const { size, lost, count } = sets;
    for (let a = left.from; a < left.to; a++) {
      for (let b = right.from; b < right.to && count[a] + count[b] <= sets.maxNodes; b++) {
        const k = count[a] + count[b];
        const unionSize = size[a] + size[b];
        const unionCost = lost[a] + lost[b] + price * unionSize;
        if (first[k] >= 0) {
          const lead = cost[k] - unionCost || unionSize - size[first[k]] - size[second[k]];
          if (lead < 0 || (lead === 0 && !sets.unionWinsTie(a, b, first[k], second[k]))) continue;
        }
        first[k] = a;
        second[k] = b;
        cost[k] = unionCost;
      }
    }
  }

  /** More nodes are kept only where they do better, so the last set is the best. */
  collect(): SetList {
    const { sets, first, second, cost } = this;
    sets.reserve(first.length);
    const from = sets.length;
    let leastCost = Infinity;
    let itsSize = 0;
    for (let k = 0; k < first.length; k++) {
      if (first[k] < 0) continue;
      const size = sets.size[first[k]] + sets.size[second[k]];
      if (cost[k] < leastCost || (cost[k] === leastCost && size > itsSize)) {
        sets.addUnion(first[k], second[k]);
        leastCost = cost[k];
        itsSize = size;
      }
      first[k] = -1;
    }
    return { from, to: sets.length };
  }
}
