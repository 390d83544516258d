import type { CompiledDag } from '@hedgeset/dag';
import { BAG, BOTH, FIXED, type Gates } from './gates';

/** One row's masses, summed up for each gate. */
export class GateMasses {
  /** Right only for a gate that may be empty. */
  readonly total: Float64Array;
  /** No leaf that the gate may leave out has more, or less. */
  readonly most: Float64Array;
  readonly least: Float64Array;
  /** Within a bag's run of members, its heaviest slots that can be picked. See `rank`. */
  readonly heaviest: Int32Array;
  private readonly rankedCount: Int32Array;

  constructor(
    private readonly dag: CompiledDag,
    private readonly gates: Gates,
    readonly values: Float64Array,
    private readonly maxNodes: number,
  ) {
    this.total = new Float64Array(gates.count);
    this.most = new Float64Array(gates.count);
    this.least = new Float64Array(gates.count).fill(Infinity);
    this.heaviest = new Int32Array(gates.members.length);
    this.rankedCount = new Int32Array(gates.count);
  }

  /** Call when `values` have changed. */
  update(): void {
    const { total, most, least } = this;
    const { kind, left, right, count } = this.gates;
    for (let gate = 0; gate < count; gate++) {
      const a = left[gate];
      const b = right[gate];
      if (kind[gate] === BAG) this.sumBag(gate, a, b);
      else if (kind[gate] !== FIXED) {
        total[gate] = kind[gate] === BOTH ? total[a] + total[b] : Math.max(total[a], total[b]);
        most[gate] = Math.max(most[a], most[b]);
        least[gate] = Math.min(least[a], least[b]);
      }
    }
  }

  /** Puts a bag's best few slots at the start of its run of `heaviest`, and says how many. */
  rank(bag: number): number {
    if (this.rankedCount[bag] >= 0) return this.rankedCount[bag];
    const { values, heaviest } = this;
    const { pickable, slotNode } = this.dag;
    const { members, left, right } = this.gates;
    const from = left[bag];
    const full = from + this.maxNodes;
    let end = from;
    for (let member = from; member < right[bag]; member++) {
      const slot = members[member];
      if (end === full && values[slot] <= values[heaviest[end - 1]]) continue;
      if (values[slot] === 0 || !pickable[slotNode[slot]]) continue;
      let place = end < full ? end++ : end - 1;
      for (; place > from && values[heaviest[place - 1]] < values[slot]; place--)
        heaviest[place] = heaviest[place - 1];
      heaviest[place] = slot;
    }
    return (this.rankedCount[bag] = end - from);
  }

  private sumBag(bag: number, from: number, to: number): void {
    const { values } = this;
    const { members, leaves } = this.gates;
    const { sizeBefore } = this.dag;
    const hasLumps = leaves[bag] > to - from;
    let sum = 0;
    let most = 0;
    let least = Infinity;
    for (let member = from; member < to; member++) {
      const slot = members[member];
      let mass = values[slot];
      sum += mass;
      if (hasLumps) mass = Math.ceil(mass / (sizeBefore[slot + 1] - sizeBefore[slot]));
      if (mass > most) most = mass;
      if (mass < least) least = mass;
    }
    this.total[bag] = sum;
    this.most[bag] = most;
    this.least[bag] = hasLumps ? 0 : least;
    this.rankedCount[bag] = -1;
  }
}
