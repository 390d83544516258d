import type { Merger, PartialSets } from './partial-sets';

const LARGEST_DIRECT_TABLE = 1 << 20;

/**
 * Collects unions of partial sets and keeps those that no other beats on node count, size and lost
 * mass at once. One cell of a table holds the best union of each size.
 */
export class ParetoMerger implements Merger {
  private mostSize = 0;
  private mostLost = 0;
  private price = 0;
  /** Numbers the cells when sizes are too large to index them directly. */
  private cellNumbers: Map<number, number> | undefined;
  /** Infinity in a free cell. */
  private lost = new Float64Array(0);
  /** The union's parts; -1 once it has been collected. */
  private first = new Int32Array(0);
  private second = new Int32Array(0);
  /** The sizes of the filled cells. The first `sortedCount` are in order. */
  private sizes = new Float64Array(0);
  private sizeCount = 0;
  private sortedCount = 0;
  /** A bit for each size, all clear between sorts. */
  private bits = new Int32Array(0);
  private hasNews = false;

  constructor(private readonly sets: PartialSets) {}

  limitTo(mostSize: number, mostLost: number, price: number): void {
    this.mostSize = mostSize;
    this.mostLost = mostLost;
    this.price = price;
    this.cellNumbers = mostSize >= LARGEST_DIRECT_TABLE ? new Map() : undefined;
    if (this.first.length > Math.min(mostSize, LARGEST_DIRECT_TABLE - 1)) return;
    const capacity = Math.min(2 * mostSize + 1, LARGEST_DIRECT_TABLE);
    this.first = new Int32Array(capacity);
    this.second = new Int32Array(capacity);
    this.lost = new Float64Array(capacity).fill(Infinity);
    this.sizes = new Float64Array(capacity);
    this.bits = new Int32Array((capacity >> 5) + 1);
  }

  offer(
    aFrom: number,
    aTo: number,
    bFrom: number,
    bTo: number,
    extraLost: number,
    mostCost: number,
  ): void {
    if (aTo - aFrom > bTo - bFrom) return this.offer(bFrom, bTo, aFrom, aTo, extraLost, mostCost);
    const { size, lost } = this.sets;
    const { first, second, cellNumbers, price } = this;
    const cellLost = this.lost;
    // Along a run the sizes rise and the losses fall, so the window of partners only slides back.
    for (let a = aFrom, start = bTo, end = bTo; a < aTo; a++) {
      const sizeOfA = size[a];
      const lostOfA = lost[a] + extraLost;
      while (start > bFrom && lostOfA + lost[start - 1] <= this.mostLost) start--;
      while (end > bFrom && sizeOfA + size[end - 1] > this.mostSize) end--;
      for (let b = start; b < end; b++) {
        const unionSize = sizeOfA + size[b];
        const unionLost = lostOfA + lost[b];
        if (unionLost + price * unionSize > mostCost) continue;
        const cell = cellNumbers === undefined ? unionSize | 0 : this.cellOf(unionSize);
        const rival = cellLost[cell];
        if (unionLost > rival) continue;
        if (unionLost === rival) {
          if (first[cell] < 0 || !this.sets.unionWinsTie(a, b, first[cell], second[cell])) continue;
        } else if (rival === Infinity) this.sizes[this.sizeCount++] = unionSize;
        first[cell] = a;
        second[cell] = b;
        cellLost[cell] = unionLost;
        this.hasNews = true;
      }
    }
  }

  shift(a: number, bFrom: number, bTo: number, extraLost: number, mostCost: number): void {
    const { sets, price, mostSize, mostLost } = this;
    const { size, lost } = sets;
    for (let b = bFrom; b < bTo && size[a] + size[b] <= mostSize; b++) {
      const unionSize = size[a] + size[b];
      const unionLost = lost[a] + lost[b] + extraLost;
      if (unionLost <= mostLost && unionLost + price * unionSize <= mostCost)
        sets.addUnion(a, b, unionSize, unionLost);
    }
  }

  collect(): void {
    if (!this.hasNews) return;
    this.hasNews = false;
    const { sets, sizes, first, lost } = this;
    this.sortSizes();
    for (let i = 0, leastLost = Infinity; i < this.sizeCount; i++) {
      const cell = this.cellOf(sizes[i]);
      if (lost[cell] < leastLost) {
        leastLost = lost[cell];
        if (first[cell] >= 0) sets.addUnion(first[cell], this.second[cell], sizes[i], leastLost);
      }
      first[cell] = -1;
    }
  }

  reset(): void {
    for (let i = 0; i < this.sizeCount; i++) this.lost[this.cellOf(this.sizes[i])] = Infinity;
    this.sizeCount = this.sortedCount = 0;
    this.cellNumbers?.clear();
  }

  private cellOf(size: number): number {
    const numbers = this.cellNumbers;
    if (numbers === undefined) return size | 0;
    if (!numbers.has(size)) numbers.set(size, numbers.size);
    return numbers.get(size)!;
  }

  private sortSizes(): void {
    const { sizes, sizeCount, bits } = this;
    let sorted = Math.max(1, this.sortedCount);
    this.sortedCount = sizeCount;
    while (sorted < sizeCount && sizes[sorted - 1] < sizes[sorted]) sorted++;
    if (sorted >= sizeCount) return;
    if (sizeCount <= 12) {
      for (; sorted < sizeCount; sorted++) {
        const size = sizes[sorted];
        let place = sorted;
        for (; place > 0 && sizes[place - 1] > size; place--) sizes[place] = sizes[place - 1];
        sizes[place] = size;
      }
    } else if (this.cellNumbers === undefined && this.mostSize < 1000 * sizeCount) {
      for (let i = 0; i < sizeCount; i++) bits[sizes[i] >> 5] |= 1 << sizes[i];
      for (let word = 0, i = 0; i < sizeCount; bits[word++] = 0) {
        for (let rest = bits[word]; rest !== 0; rest &= rest - 1)
          sizes[i++] = 32 * word + 31 - Math.clz32(rest & -rest);
      }
    } else sizes.subarray(0, sizeCount).sort();
  }
}
