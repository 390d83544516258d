import type { Merger, PartialSets } from './partial-sets';

/** Collects unions of partial sets and keeps the best of each node count at a price. */
export class PriceMerger implements Merger {
  price = 0;
  /** The parts of the best union; -1 if it has fewer nodes, and is stored already. */
  private first = -1;
  private second = -1;
  private size = 0;
  private cost = Infinity;

  constructor(private readonly sets: PartialSets) {}

  offer(
    aFrom: number,
    aTo: number,
    bFrom: number,
    bTo: number,
    extraLost: number,
    mostCost: number,
  ): void {
    const { sets } = this;
    for (let a = aFrom; a < aTo; a++) {
      for (let b = bFrom; b < bTo; b++) {
        const size = sets.size[a] + sets.size[b];
        const cost = sets.lost[a] + sets.lost[b] + extraLost + this.price * size;
        const lead = this.cost - cost || size - this.size;
        if (cost > mostCost || lead < 0) continue;
        if (lead === 0 && (this.first < 0 || !sets.unionWinsTie(a, b, this.first, this.second)))
          continue;
        this.first = a;
        this.second = b;
        this.size = size;
        this.cost = cost;
      }
    }
  }

  collect(): void {
    if (this.first < 0) return;
    this.sets.addUnion(this.first, this.second, this.size, this.cost - this.price * this.size);
    this.first = -1;
  }

  reset(): void {
    this.cost = Infinity;
  }
}
