import type { Merger, PartialSets, SetList } from './partial-sets';

const LARGEST_DIRECT_TABLE = 1 << 22;

/**
 * Collects unions of partial sets and keeps those that no other beats on node count, size and lost
 * mass at once. One cell of a table holds the best union of each count and size.
 */
export class ParetoMerger implements Merger {
  private mostSize = 0;
  private mostLost = 0;
  private readonly width: number;
  /** Numbers the cells when sizes are too large to index them directly. */
  private cellNumbers: Map<number, number> | undefined;
  /** -1 in a free cell. */
  private first = new Int32Array(0);
  private second = new Int32Array(0);
  private lost = new Float64Array(0);
  private keys = new Float64Array(0);
  private keyCount = 0;
  private readonly leastLostByCount: Float64Array;
  private readonly survivors: number[][];

  constructor(private readonly sets: PartialSets) {
    this.width = sets.maxNodes + 1;
    this.leastLostByCount = new Float64Array(this.width);
    this.survivors = Array.from({ length: this.width }, () => []);
  }

  limitTo(mostSize: number, mostLost: number): void {
    this.mostSize = mostSize;
    this.mostLost = mostLost;
    const cells = (mostSize + 1) * this.width;
    this.cellNumbers = cells > LARGEST_DIRECT_TABLE ? new Map() : undefined;
    const capacity = Math.min(cells, LARGEST_DIRECT_TABLE);
    if (this.first.length >= capacity) return;
    this.first = new Int32Array(capacity).fill(-1);
    this.second = new Int32Array(capacity);
    this.lost = new Float64Array(capacity);
    this.keys = new Float64Array(capacity);
  }

  offerUnions(left: SetList, right: SetList): void {
    const { size, lost, count, maxNodes } = this.sets;
    const { first, second, width, cellNumbers } = this;
    const cellLost = this.lost;
    for (let a = left.from; a < left.to; a++) {
      const nodesLeft = maxNodes - count[a];
      const sizeLeft = this.mostSize - size[a];
      const keyOfA = size[a] * width + count[a];
      for (let b = right.from; b < right.to && count[b] <= nodesLeft; b++) {
        const unionLost = lost[a] + lost[b];
        if (size[b] > sizeLeft || unionLost > this.mostLost) continue;
        const key = keyOfA + size[b] * width + count[b];
        const cell = cellNumbers === undefined ? key | 0 : this.cellOf(key);
        const rival = first[cell];
        if (rival < 0) this.keys[this.keyCount++] = key;
        else if (unionLost > cellLost[cell]) continue;
        else if (unionLost === cellLost[cell] && !this.sets.unionWinsTie(a, b, rival, second[cell]))
          continue;
        first[cell] = a;
        second[cell] = b;
        cellLost[cell] = unionLost;
      }
    }
  }

  collect(): SetList {
    const { sets, keys, width, leastLostByCount, survivors, first } = this;
    this.sortKeys();
    for (let count = 0; count < width; count++) leastLostByCount[count] = Infinity;
    for (let i = 0; i < this.keyCount; i++) {
      const cell = this.cellOf(keys[i]);
      const count = sets.count[first[cell]] + sets.count[this.second[cell]];
      const lost = this.lost[cell];
      if (lost < leastLostByCount[count]) survivors[count].push(cell);
      else first[cell] = -1;
      for (let k = count; k < width && lost < leastLostByCount[k]; k++) leastLostByCount[k] = lost;
    }

    sets.reserve(this.keyCount);
    const from = sets.length;
    for (const cells of survivors) {
      for (let i = 0; i < cells.length; i++) {
        sets.addUnion(first[cells[i]], this.second[cells[i]]);
        first[cells[i]] = -1;
      }
      while (cells.length > 0) cells.pop();
    }
    this.keyCount = 0;
    this.cellNumbers?.clear();
    return { from, to: sets.length };
  }

  private cellOf(key: number): number {
    const numbers = this.cellNumbers;
    if (numbers === undefined) return key | 0;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  }

  private sortKeys(): void {
    const { keys, keyCount, first } = this;
    if (keyCount <= 16) {
      for (let i = 1; i < keyCount; i++) {
        const key = keys[i];
        let place = i;
        for (; place > 0 && keys[place - 1] > key; place--) keys[place] = keys[place - 1];
        keys[place] = key;
      }
    } else if (this.cellNumbers === undefined && this.mostSize * this.width < 64 * keyCount) {
      // Reading a well-filled table in order beats sorting its keys.
      for (let cell = 0, i = 0; i < keyCount; cell++) if (first[cell] >= 0) keys[i++] = cell;
    } else keys.subarray(0, keyCount).sort();
  }
}
