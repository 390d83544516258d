import type { CompiledDag } from '@hedgeset/dag';
import { compareSets, type Packing } from '../dag/tree-knapsack';
import { wordinessOf } from '../dag/wordiness';
import type { SmallProgram } from './small-program';

/** The best set with fewer nodes, and the best that is known with as many. */
export interface Known {
  readonly withFewer: Packing;
  readonly best: Packing;
}

/**
 * Branch and bound for the best `budget` nodes of a small program.
 *
 * It takes the open part that is worth most, tries each candidate above it, and then leaves it out.
 * What a candidate gains only falls as others are picked, so a few more gain at most the sum of what
 * they would now. They lose at least what any one of them would, and at least the sum of what they own.
 */
export class CoverSearch {
  best: Packing;
  /** Below 0 if the search gave up, and `best` is only the best that it saw. */
  workLeft: number;
  /** By candidate, over its open parts. Only paying parts gain. */
  private readonly gain: Float64Array;
  private readonly loss: Float64Array;
  private readonly ownLoss: Float64Array;
  private readonly size: Float64Array;
  private readonly paying: Int32Array;
  private readonly isCovered: Uint8Array;
  private readonly isLive: Uint8Array;
  /** Those that pay their price, the best first. */
  private readonly payingParts: number[];
  private readonly withFewer: number;
  /** Room for `packings`. */
  private readonly after: Int32Array;
  private readonly table: Float64Array;

  constructor(
    private readonly program: SmallProgram,
    private readonly dag: Pick<CompiledDag, 'size' | 'subtreeEnd'>,
    private readonly budget: number,
    { withFewer, best }: Known,
    mostWork: number,
  ) {
    const { nodes, worth, size } = program;
    [this.gain, this.loss, this.ownLoss, this.size] = [0, 0, 0, 0].map(
      () => new Float64Array(nodes.length),
    );
    this.paying = new Int32Array(nodes.length);
    this.after = new Int32Array(nodes.length);
    this.table = new Float64Array((nodes.length + 1) * (budget + 1));
    this.isLive = new Uint8Array(nodes.length);
    this.isCovered = new Uint8Array(worth.length).fill(1);
    [this.best, this.withFewer, this.workLeft] = [best, withFewer.value, mostWork];
    const parts = [...worth.keys()];
    this.setCovered(parts, 0);
    this.payingParts = parts
      .filter((part) => worth[part] >= 0)
      .sort((a, b) => worth[b] - worth[a] || size[b] - size[a] || a - b);
  }

  run(): this {
    const open = this.payingParts.reduce((sum, part) => sum + this.program.worth[part], 0);
    const nothing = { nodes: [], value: 0, size: 0, wordiness: 0 };
    this.search(nothing, [...this.program.nodes.keys()], 0, open);
    return this;
  }

  /** Parts before `first` are covered or left out, and the others that pay are worth `open` together. */
  private search(picked: Packing, candidates: number[], first: number, open: number): void {
    const { payingParts, isCovered, isLive, program } = this;
    const left = this.budget - picked.nodes.length;
    if (left === 1) return this.finish(picked, candidates);
    let live = candidates;
    for (let place = first; place < payingParts.length && this.workLeft >= 0; place++) {
      const part = payingParts[place];
      if (isCovered[part]) continue;
      live = this.thoseThatMayHelp(picked, live, left, open);
      if (live.length < left) return;
      isLive.fill(0);
      for (const candidate of live) isLive[candidate] = 1;
      // The largest first, so that none is tried again beside a node below it.
      const above = program.candidatesAbove[part]
        .filter((candidate) => isLive[candidate])
        .sort((a, b) => this.size[b] - this.size[a]);
      for (const candidate of above) {
        live = live.filter((other) => other !== candidate);
        const [next, gain] = [this.extended(picked, candidate), this.gain[candidate]];
        const most = Math.min(open - gain, this.sumOfGreatest(this.gain, live, left - 1));
        if (next.value + most < this.best.value) continue;
        const opened = program.partsBelow[candidate].filter((each) => !isCovered[each]);
        this.setCovered(opened, 1);
        this.search(next, live, place + 1, open - gain);
        this.setCovered(opened, 0);
      }
      open -= program.worth[part];
    }
  }

  private finish(picked: Packing, candidates: readonly number[]): void {
    const { gain, loss } = this;
    this.workLeft -= candidates.length;
    for (const candidate of candidates) {
      if (picked.value + gain[candidate] - loss[candidate] < this.best.value) continue;
      const set = this.extended(picked, candidate);
      if (compareSets(set, this.best) > 0) this.best = set;
    }
  }

  /** The candidates that could be among `left` more nodes which make the best set yet. */
  private thoseThatMayHelp(picked: Packing, all: number[], left: number, open: number): number[] {
    const { gain, loss, ownLoss, paying, best } = this;
    const needed = best.value - picked.value;
    // Without any one of its nodes, a set is worth at most the best with fewer.
    const leastGain = best.value - this.withFewer;
    let live = all.filter((candidate) => paying[candidate] > 0 && gain[candidate] >= leastGain);
    let most = Infinity;
    for (let count = Infinity; live.length < count && most >= needed;) {
      this.workLeft -= (4 + left) * (count = live.length);
      const gainOfOthers = this.sumOfGreatest(gain, live, left - 1);
      const packed = this.packings(live, left);
      most = Math.min(open, packed[left]);
      live = live.filter(
        (each) =>
          Math.min(open, gain[each] + gainOfOthers) - loss[each] >= needed &&
          gain[each] - ownLoss[each] + packed[left - 1] >= needed,
      );
    }
    return most > needed || (most === needed && this.mayWinATie(picked, live, left)) ? live : [];
  }

  /** By number of nodes, none below another in the spanning tree: the most that they gain, less what they own of the loss. */
  private packings(live: readonly number[], most: number): Float64Array {
    const { gain, ownLoss, after, table } = this;
    const { nodes } = this.program;
    const width = most + 1;
    table.fill(0, live.length * width, (live.length + 1) * width);
    for (let i = live.length - 1; i >= 0; i--) {
      let next = i + 1;
      const end = this.dag.subtreeEnd[nodes[live[i]]];
      while (next < live.length && nodes[live[next]] < end) next = after[next];
      after[i] = next;
      const value = gain[live[i]] - ownLoss[live[i]];
      table[i * width] = 0;
      for (let k = 1; k <= most; k++)
        table[i * width + k] = Math.max(
          table[(i + 1) * width + k],
          value + table[next * width + k - 1],
        );
    }
    return table;
  }

  private mayWinATie(picked: Packing, live: readonly number[], left: number): boolean {
    const earliest = live.slice(0, left).map((candidate) => this.program.nodes[candidate]);
    const atBest = {
      nodes: [...picked.nodes, ...earliest].sort((a, b) => a - b),
      value: this.best.value,
      size: picked.size + this.sumOfGreatest(this.size, live, left),
      wordiness: picked.wordiness + left * wordinessOf(1),
    };
    return compareSets(atBest, this.best) > 0;
  }

  private sumOfGreatest(values: Float64Array, live: readonly number[], count: number): number {
    const greatest = new Array<number>(count).fill(0);
    for (const candidate of live) {
      let place = count;
      for (; place > 0 && greatest[place - 1] < values[candidate]; place--)
        if (place < count) greatest[place] = greatest[place - 1];
      if (place < count) greatest[place] = values[candidate];
    }
    return greatest.reduce((sum, value) => sum + value, 0);
  }

  private extended({ nodes, value, size, wordiness }: Packing, candidate: number): Packing {
    const node = this.program.nodes[candidate];
    return {
      nodes: [...nodes, node].sort((a, b) => a - b),
      value: value + this.gain[candidate] - this.loss[candidate],
      size: size + this.size[candidate],
      wordiness: wordiness + wordinessOf(this.dag.size[node]),
    };
  }

  private setCovered(parts: readonly number[], isCovered: 0 | 1): void {
    const { candidatesAbove, owners, worth, size } = this.program;
    const sign = isCovered ? -1 : 1;
    for (const part of parts) {
      this.isCovered[part] = isCovered;
      const pays = worth[part] >= 0;
      const [totals, change] = [pays ? this.gain : this.loss, sign * Math.abs(worth[part])];
      for (const candidate of candidatesAbove[part]) {
        totals[candidate] += change;
        this.size[candidate] += sign * size[part];
        if (pays) this.paying[candidate] += sign;
      }
      if (!pays) for (const owner of owners[part]) this.ownLoss[owner] += change;
      this.workLeft -= candidatesAbove[part].length;
    }
  }
}
