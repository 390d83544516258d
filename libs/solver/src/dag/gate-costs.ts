import type { GateMasses } from './gate-masses';
import { BAG, BOTH, FIXED, type Gates } from './gates';

/**
 * The least cost, `lost mass + price * size`, of each gate with each number of nodes. Only the gates
 * above a leaf that pays its price are gone into; for the rest, picking nothing is best.
 */
export class GateCosts {
  /** At `gate * width + nodes`, for at most that many nodes. Filled by `find`. */
  readonly least: Float64Array;
  /** More nodes than this lower the gate's cost no further. */
  readonly mostUseful: Uint8Array;
  price = NaN;
  private readonly foundInRound: Float64Array;
  private round = 0;

  constructor(
    private readonly gates: Gates,
    private readonly masses: GateMasses,
    private readonly width: number,
  ) {
    this.least = new Float64Array(gates.count * width);
    this.mostUseful = new Uint8Array(gates.count);
    this.foundInRound = new Float64Array(gates.count);
  }

  /** NaN forgets the costs, for a new row. */
  setPrice(price: number): void {
    if (price !== this.price) this.round++;
    this.price = price;
  }

  find(gate: number): void {
    if (this.foundInRound[gate] === this.round) return;
    this.foundInRound[gate] = this.round;
    const { least, width, masses, gates } = this;
    const at = gate * width;
    let last = 0;
    if (gates.mayBeEmpty[gate] && masses.most[gate] <= this.price) least[at] = masses.total[gate];
    else if (gates.kind[gate] === BAG) last = this.ofBag(gate);
    else if (gates.kind[gate] === FIXED) {
      last = gates.right[gate] - gates.left[gate];
      for (let k = 0; k < last; k++) least[at + k] = Infinity;
      least[at + last] = this.price * gates.leaves[gate];
    } else last = this.ofInputs(gate);
    this.mostUseful[gate] = last;
    for (let k = last + 1; k < width; k++) least[at + k] = least[at + last];
  }

  /** The size of one of the cheapest sets of a gate whose costs have been found. */
  cheapestSize(gate: number, nodes: number): number {
    const { least, width, gates } = this;
    const count = Math.min(nodes, this.mostUseful[gate]);
    if (gates.mayBeEmpty[gate] && this.masses.most[gate] <= this.price) return 0;
    if (gates.kind[gate] === BAG) return count;
    if (gates.kind[gate] === FIXED) return gates.leaves[gate];
    const a = gates.left[gate];
    const b = gates.right[gate];
    const cost = least[gate * width + count];
    if (gates.kind[gate] !== BOTH)
      return this.cheapestSize(least[a * width + count] === cost ? a : b, count);
    let inA = 0;
    while (least[a * width + inA] + least[b * width + count - inA] !== cost) inA++;
    return this.cheapestSize(a, inA) + this.cheapestSize(b, count - inA);
  }

  private ofBag(bag: number): number {
    const { least, masses } = this;
    const at = bag * this.width;
    const ranked = masses.rank(bag);
    least[at] = masses.total[bag];
    for (let k = 0; k < ranked; k++) {
      const gain = masses.values[masses.heaviest[this.gates.left[bag] + k]] - this.price;
      if (gain <= 0) return k;
      least[at + k + 1] = least[at + k] - gain;
    }
    return ranked;
  }

  private ofInputs(gate: number): number {
    const { least, width, mostUseful } = this;
    const a = this.gates.left[gate];
    const b = this.gates.right[gate];
    this.find(a);
    this.find(b);
    const at = gate * width;
    const atA = a * width;
    const atB = b * width;
    const lastA = mostUseful[a];
    const lastB = mostUseful[b];
    let last: number;
    if (this.gates.kind[gate] === BOTH) {
      last = Math.min(lastA + lastB, width - 1);
      for (let k = 0; k <= last; k++) {
        let best = Infinity;
        for (let i = k > lastB ? k - lastB : 0; i <= k && i <= lastA; i++) {
          const cost = least[atA + i] + least[atB + k - i];
          if (cost < best) best = cost;
        }
        least[at + k] = best;
      }
    } else {
      last = Math.max(lastA, lastB);
      for (let k = 0; k <= last; k++)
        least[at + k] = least[atA + k] < least[atB + k] ? least[atA + k] : least[atB + k];
    }
    while (last > 0 && least[at + last] === least[at + last - 1]) last--;
    return last;
  }
}
