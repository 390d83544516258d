import type { Merger, PartialSets } from './partial-sets';

const LARGEST_DIRECT_TABLE = 1 << 20;

/**
 * Collects unions of partial sets and keeps those that no other beats on node count, size and lost
 * mass at once. One cell of a table holds the best union of each size, or of each `grain` sizes.
 */
export class ParetoMerger implements Merger {
  private mostSize = 0;
  private mostLost = 0;
  private price = 0;
  private cellsASize = 1;
  /** Numbers the cells when sizes are too large to index them directly. */
  private cellNumbers: Map<number, number> | undefined;
  /** Infinity in a free cell. */
  private lost = new Float64Array(0);
  /** The union's parts; -1 once it has been collected. */
  private first = new Int32Array(0);
  private second = new Int32Array(0);
  /** The keys of the filled cells, which rise with their sizes. The first `sortedCount` are in order. */
  private keys = new Float64Array(0);
  private keyCount = 0;
  private sortedCount = 0;
  /** A bit for each key, all clear between sorts. */
  private bits = new Int32Array(0);
  private hasNews = false;

  constructor(private readonly sets: PartialSets) {}

  limitTo(mostSize: number, mostLost: number, price: number, grain = 1): void {
    this.cellsASize = 1 / grain;
    this.mostSize = mostSize;
    this.mostLost = mostLost;
    this.price = price;
    this.cellNumbers = mostSize >= LARGEST_DIRECT_TABLE ? new Map() : undefined;
    if (this.first.length > Math.min(mostSize, LARGEST_DIRECT_TABLE - 1)) return;
    const capacity = Math.min(2 * mostSize + 1, LARGEST_DIRECT_TABLE);
    this.first = new Int32Array(capacity);
    this.second = new Int32Array(capacity);
    this.lost = new Float64Array(capacity).fill(Infinity);
    this.keys = new Float64Array(capacity);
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
    const { first, second, cellNumbers, price, cellsASize } = this;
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
        const key = Math.floor(unionSize * cellsASize);
        const cell = cellNumbers === undefined ? key | 0 : this.cellOf(key);
        const rival = cellLost[cell];
        if (unionLost > rival) continue;
        if (unionLost === rival) {
          if (first[cell] < 0 || !this.sets.unionWinsTie(a, b, first[cell], second[cell])) continue;
        } else if (rival === Infinity) this.keys[this.keyCount++] = key;
        first[cell] = a;
        second[cell] = b;
        cellLost[cell] = unionLost;
        this.hasNews = true;
      }
    }
  }

  collect(): void {
    if (!this.hasNews) return;
    this.hasNews = false;
    const { sets, keys, first, lost } = this;
    this.sortKeys();
    for (let i = 0, leastLost = Infinity; i < this.keyCount; i++) {
      const cell = this.cellOf(keys[i]);
      if (lost[cell] < leastLost) {
        leastLost = lost[cell];
        const a = first[cell];
        const b = this.second[cell];
        if (a >= 0) sets.addUnion(a, b, sets.size[a] + sets.size[b], leastLost);
      }
      first[cell] = -1;
    }
  }

  reset(): void {
    for (let i = 0; i < this.keyCount; i++) this.lost[this.cellOf(this.keys[i])] = Infinity;
    this.keyCount = this.sortedCount = 0;
    this.cellNumbers?.clear();
  }

  private cellOf(key: number): number {
    const numbers = this.cellNumbers;
    if (numbers === undefined) return key | 0;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  }

  private sortKeys(): void {
    const { keys, keyCount, bits } = this;
    let sorted = Math.max(1, this.sortedCount);
    this.sortedCount = keyCount;
    while (sorted < keyCount && keys[sorted - 1] < keys[sorted]) sorted++;
    if (sorted >= keyCount) return;
    if (keyCount <= 12) {
      for (; sorted < keyCount; sorted++) {
        const key = keys[sorted];
        let place = sorted;
        for (; place > 0 && keys[place - 1] > key; place--) keys[place] = keys[place - 1];
        keys[place] = key;
      }
    } else if (this.cellNumbers === undefined && this.mostSize < 1000 * keyCount) {
      for (let i = 0; i < keyCount; i++) bits[keys[i] >> 5] |= 1 << keys[i];
      for (let word = 0, i = 0; i < keyCount; bits[word++] = 0) {
        for (let rest = bits[word]; rest !== 0; rest &= rest - 1)
          keys[i++] = 32 * word + 31 - Math.clz32(rest & -rest);
      }
    } else keys.subarray(0, keyCount).sort();
  }
}
