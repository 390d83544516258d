import { sumOverRanges, type CompiledDag } from '@hedgeset/dag';

import type { Selection } from '../row-solver';

const BLOCK = 32;

/** One row's masses in a DAG's slot order, with the running sums that give any node's mass. */
export class SlotMasses {
  readonly values: Float64Array;
  readonly before: Float64Array;
  private readonly blockMaxima: Float64Array;

  constructor(private readonly dag: CompiledDag) {
    this.values = new Float64Array(dag.slotCount);
    this.before = new Float64Array(dag.slotCount + 1);
    this.blockMaxima = new Float64Array(Math.ceil(dag.slotCount / BLOCK));
  }

  /** Call after writing `values`. */
  index(): void {
    const { values, before, blockMaxima } = this;
    let sum = 0;
    for (let block = 0, slot = 0; block < blockMaxima.length; block++) {
      let most = 0;
      for (const end = Math.min(slot + BLOCK, values.length); slot < end; slot++) {
        const mass = values[slot];
        if (mass > most) most = mass;
        before[slot + 1] = sum += mass;
      }
      blockMaxima[block] = most;
    }
  }

  get total(): number {
    return this.before[this.values.length];
  }

  anything(): Selection {
    return { nodes: [this.dag.topNode], size: this.dag.size[0], mass: this.total };
  }

  ofNode(node: number): number {
    return sumOverRanges(this.dag.slots[node], this.before);
  }

  /** Lists the slots that pay their price, in order, and returns how many there are. */
  findPaying(price: number, into: Int32Array): number {
    const { values, blockMaxima } = this;
    const { sizeBefore } = this.dag;
    let count = 0;
    for (let block = 0; block < blockMaxima.length; block++) {
      if (blockMaxima[block] < price) continue;
      const end = Math.min((block + 1) * BLOCK, values.length);
      for (let slot = block * BLOCK; slot < end; slot++) {
        if (values[slot] >= price * (sizeBefore[slot + 1] - sizeBefore[slot])) into[count++] = slot;
      }
    }
    return count;
  }

  worthOfPaying(price: number): number {
    const { values, blockMaxima } = this;
    const { sizeBefore } = this.dag;
    let worth = 0;
    for (let block = 0; block < blockMaxima.length; block++) {
      if (blockMaxima[block] <= price) continue;
      const end = Math.min((block + 1) * BLOCK, values.length);
      for (let slot = block * BLOCK; slot < end; slot++)
        worth += Math.max(0, values[slot] - price * (sizeBefore[slot + 1] - sizeBefore[slot]));
    }
    return worth;
  }

  /** The first slot with the most mass among those that can be picked alone. */
  heaviestSlot(): number {
    const { values, blockMaxima } = this;
    const { pickable, slotNode } = this.dag;
    let best = -1;
    let most = -1;
    for (let block = 0; block < blockMaxima.length; block++) {
      if (blockMaxima[block] <= most) continue;
      const end = Math.min((block + 1) * BLOCK, values.length);
      for (let slot = block * BLOCK; slot < end; slot++) {
        if (values[slot] > most && pickable[slotNode[slot]]) most = values[(best = slot)];
      }
    }
    return best;
  }
}
