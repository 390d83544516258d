import type { CompiledDag } from '@hedgeset/dag';
import type { GateMasses } from './gate-masses';
import { BAG, BOTH, FIXED, type Gates } from './gates';
import { NOTHING, type Merger, type PartialSets } from './partial-sets';

/** In place of a list: the gate has no set, or only the empty one. */
export const NO_SETS = -1;
const ONLY_NOTHING = -2;

/** For each gate, the partial sets that could still win, by node count and then by size. */
export class GateLists {
  /** The gate whose list this one has. A gate that adds nothing to an input shares its list. */
  readonly listOf: Int32Array;
  /** Lost by each of the gate's sets, beyond what its entry says. */
  private readonly extraLost: Float64Array;
  /** A list's entries with k nodes start at `list * (width + 1) + k`, and end where the next start. */
  private readonly starts: Int32Array;
  private readonly prefixes: Int32Array;

  /** `room` is as in `GateRoom`; without it, a set may cost anything. */
  constructor(
    private readonly dag: CompiledDag,
    private readonly gates: Gates,
    private readonly masses: GateMasses,
    private readonly room: Float64Array | undefined,
    private readonly sets: PartialSets,
    private readonly width: number,
  ) {
    this.listOf = new Int32Array(gates.count).fill(NO_SETS);
    this.extraLost = new Float64Array(gates.count);
    this.starts = new Int32Array(gates.count * (width + 1));
    this.prefixes = new Int32Array(width);
  }

  /** The gate's inputs must have been listed. */
  list(gate: number, merger: Merger): void {
    const kind = this.gates.kind[gate];
    if (kind === BAG) this.listBag(gate, merger);
    else if (kind === FIXED) this.listFixed(gate);
    else if (kind === BOTH) this.listBoth(gate, merger);
    else this.listEither(gate, merger);
  }

  listNothing(gate: number): void {
    this.share(gate, ONLY_NOTHING, this.masses.total[gate]);
  }

  /** Takes the list that `even` has for leaves of mass 1, as far as it fits at this row's mass. */
  listLike(gate: number, even: GateLists, price: number, mostSize: number, grain: number): void {
    const { sets, starts, width } = this;
    const list = even.listOf[gate];
    const mass = this.masses.most[gate];
    const total = mass * this.gates.leaves[gate];
    for (let k = 0; k < width; k++) {
      starts[gate * (width + 1) + k] = sets.length;
      const room = this.roomOf(gate, k) - total;
      if (room < 0 && price >= mass) continue;
      for (let entry = even.from(list, k), to = even.to(list, k), next = 0; entry < to; entry++) {
        const size = sets.size[entry];
        if (size > mostSize) break;
        if (size < next && entry < to - 1) continue;
        next = size + grain;
        if ((price - mass) * size <= room) sets.addUnion(entry, NOTHING, size, total - mass * size);
        else if (price > mass) break;
      }
    }
    this.close(gate);
  }

  /** Offers the gate's sets of so many nodes. */
  offer(gate: number, nodes: number, merger: Merger, mostCost: number): void {
    const list = this.listOf[gate];
    const from = this.from(list, nodes);
    const to = this.to(list, nodes);
    if (from < to) merger.offer(NOTHING, NOTHING + 1, from, to, this.extraLost[gate], mostCost);
  }

  private from(list: number, nodes: number): number {
    return list < 0 ? NOTHING : this.starts[list * (this.width + 1) + nodes];
  }

  private to(list: number, nodes: number): number {
    if (list >= 0) return this.starts[list * (this.width + 1) + nodes + 1];
    return list === ONLY_NOTHING && nodes === 0 ? NOTHING + 1 : NOTHING;
  }

  private roomOf(gate: number, nodes: number): number {
    return this.room === undefined ? Infinity : this.room[gate * this.width + nodes];
  }

  private listFixed(gate: number): void {
    const { sets, starts, width } = this;
    const { left, right, members, leaves } = this.gates;
    const count = right[gate] - left[gate];
    let picks = NOTHING;
    for (let member = left[gate]; member < right[gate]; member++) {
      const node = sets.addNode(members[member], this.dag.size[members[member]]);
      picks = picks === NOTHING ? node : sets.addUnion(picks, node, 0, 0);
    }
    const entry = sets.addUnion(picks, NOTHING, leaves[gate], 0);
    for (let k = 0; k < width; k++) starts[gate * (width + 1) + k] = k <= count ? entry : entry + 1;
    this.close(gate);
  }

  /** The heaviest none, one, two, ... leaves of the bag. */
  private listBag(bag: number, merger: Merger): void {
    const { sets, masses, prefixes, starts, width } = this;
    const ranked = masses.rank(bag);
    prefixes[0] = NOTHING;
    for (let k = 0; k < ranked; k++) {
      const slot = masses.heaviest[this.gates.left[bag] + k];
      const leaf = sets.addNode(this.dag.slotNode[slot], 1);
      const lost = sets.lost[prefixes[k]] - masses.values[slot];
      prefixes[k + 1] = sets.addUnion(leaf, prefixes[k], k + 1, lost);
    }
    for (let k = 0; k < width; k++) {
      starts[bag * (width + 1) + k] = sets.length;
      if (k > ranked) continue;
      const entry = prefixes[k];
      merger.offer(NOTHING, NOTHING + 1, entry, entry + 1, masses.total[bag], this.roomOf(bag, k));
      merger.collect();
    }
    merger.reset();
    this.close(bag);
  }

  private listBoth(gate: number, merger: Merger): void {
    const { starts, width, extraLost, listOf } = this;
    const a = listOf[this.gates.left[gate]];
    const b = listOf[this.gates.right[gate]];
    const extra = extraLost[this.gates.left[gate]] + extraLost[this.gates.right[gate]];
    if (a === NO_SETS || b === NO_SETS) return this.share(gate, NO_SETS, 0);
    if (a === ONLY_NOTHING) return this.share(gate, b, extra);
    if (b === ONLY_NOTHING) return this.share(gate, a, extra);
    for (let k = 0; k < width; k++) {
      starts[gate * (width + 1) + k] = this.sets.length;
      const room = this.roomOf(gate, k);
      if (room < 0) continue;
      for (let i = 0, atA = a * (width + 1), atB = b * (width + 1) + k; i <= k; i++, atA++, atB--) {
        if (starts[atA] < starts[atA + 1] && starts[atB] < starts[atB + 1])
          merger.offer(starts[atA], starts[atA + 1], starts[atB], starts[atB + 1], extra, room);
      }
      merger.collect();
    }
    merger.reset();
    this.close(gate);
  }

  private listEither(gate: number, merger: Merger): void {
    const { starts, width, extraLost, listOf } = this;
    const a = this.gates.left[gate];
    const b = this.gates.right[gate];
    if (listOf[a] === NO_SETS) return this.share(gate, listOf[b], extraLost[b]);
    if (listOf[b] === NO_SETS) return this.share(gate, listOf[a], extraLost[a]);
    for (let k = 0; k < width; k++) {
      starts[gate * (width + 1) + k] = this.sets.length;
      const room = this.roomOf(gate, k);
      if (room < 0) continue;
      this.offer(a, k, merger, room);
      this.offer(b, k, merger, room);
      merger.collect();
    }
    merger.reset();
    this.close(gate);
  }

  private share(gate: number, list: number, extraLost: number): void {
    this.listOf[gate] = list;
    this.extraLost[gate] = extraLost;
  }

  private close(gate: number): void {
    const at = gate * (this.width + 1);
    this.starts[at + this.width] = this.sets.length;
    this.share(gate, this.starts[at] < this.sets.length ? gate : NO_SETS, 0);
  }
}
