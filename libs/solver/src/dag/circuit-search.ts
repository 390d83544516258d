import type { CompiledDag } from '@hedgeset/dag';
import type { Extent, Limits, PrunedSearch, Selection } from '../row-solver';
import { EvenLists } from './even-lists';
import { GateCosts } from './gate-costs';
import { GateLists, NO_SETS } from './gate-lists';
import { GateMasses } from './gate-masses';
import { EVEN, GateRoom, ONLY_EMPTY } from './gate-room';
import type { Gates } from './gates';
import { ParetoMerger } from './pareto-merger';
import { PartialSets, type Merger } from './partial-sets';
import { PriceMerger } from './price-merger';
import type { SlotMasses } from './slot-masses';

/**
 * Evaluates a circuit for one row, in three passes: the least costs at a price go up, the room that
 * a limit leaves goes down, and lists of the partial sets that fit in it go up. A set's cost is its
 * lost mass plus `price * size`.
 */
export class CircuitSearch implements PrunedSearch {
  private readonly masses: GateMasses;
  private readonly costs: GateCosts;
  private readonly room: GateRoom;
  private readonly lists: GateLists;
  private readonly sets: PartialSets;
  private readonly paretoMerger: ParetoMerger;
  private readonly priceMerger: PriceMerger;
  private even: EvenLists | undefined;
  private isStale = true;

  constructor(
    private readonly dag: CompiledDag,
    private readonly gates: Gates,
    private readonly slots: SlotMasses,
    private readonly maxNodes: number,
  ) {
    const width = maxNodes + 1;
    this.masses = new GateMasses(dag, gates, slots.values, maxNodes);
    this.costs = new GateCosts(gates, this.masses, width);
    this.room = new GateRoom(gates, this.masses, this.costs, width);
    this.sets = new PartialSets(maxNodes);
    this.lists = new GateLists(dag, gates, this.masses, this.room.room, this.sets, width);
    this.paretoMerger = new ParetoMerger(this.sets);
    this.priceMerger = new PriceMerger(this.sets);
  }

  /** Call when the slots have new masses. */
  forgetRow(): void {
    this.isStale = true;
  }

  bestAt(price: number): Selection {
    this.room.limitTo(this.leastCost(price), this.maxNodes);
    this.priceMerger.price = price;
    return this.select(this.listSets(this.priceMerger, price, Infinity, 1).to - 1);
  }

  /** One of the best sets at a price. */
  extentAt(price: number): Extent {
    const worth = this.bestWorth(price);
    const size = this.costs.cheapestSize(this.gates.count - 1, this.maxNodes);
    return { size, mass: worth + price * size };
  }

  isPlateau(price: number): boolean {
    const { values } = this.slots;
    return values.indexOf(price) !== values.lastIndexOf(price);
  }

  bestWorth(price: number, mostNodes = this.maxNodes): number {
    return this.slots.total - this.leastCost(price, mostNodes);
  }

  frontier({ mostSize, leastMass, price, leastWorth, mostNodes, grain = 1 }: Limits): Selection[] {
    const { sets } = this;
    const { total } = this.slots;
    this.leastCost(price);
    this.room.limitTo(total - leastWorth, mostNodes ?? this.maxNodes);
    this.paretoMerger.limitTo(mostSize, total - leastMass, price, grain);
    const { from, to } = this.listSets(this.paretoMerger, price, mostSize, grain);
    let frontier: number[] = [];
    for (let start = from, end = from; start < to; start = end) {
      for (end++; end < to && sets.size[end] > sets.size[end - 1];) end++;
      frontier = this.merged(frontier, start, end);
    }
    return frontier.map((entry) => this.select(entry));
  }

  /** The entries of a frontier and of a run by size that no other beats. Ties go to the frontier. */
  private merged(frontier: readonly number[], from: number, to: number): number[] {
    const { size, lost } = this.sets;
    const merged: number[] = [];
    for (let i = 0, leastLost = Infinity; i < frontier.length || from < to;) {
      const isOld =
        from === to ||
        (i < frontier.length &&
          (size[frontier[i]] - size[from] || lost[frontier[i]] - lost[from]) <= 0);
      const entry = isOld ? frontier[i++] : from++;
      if (lost[entry] >= leastLost) continue;
      leastLost = lost[entry];
      merged.push(entry);
    }
    return merged;
  }

  /** Gives the root's entries, by node count and then by size. */
  private listSets(
    merger: Merger,
    price: number,
    mostSize: number,
    grain: number,
  ): { from: number; to: number } {
    const { used, usedCount, state } = this.room;
    const { sets, lists } = this;
    sets.length = sets.keptLength;
    for (let i = 0; i < usedCount; i++) {
      if (state[used[i]] !== EVEN) continue;
      (this.even ??= new EvenLists(this.dag, this.gates, sets, this.maxNodes)).prepare(used[i]);
    }
    for (let i = usedCount - 1; i >= 0; i--) {
      const gate = used[i];
      if (state[gate] === ONLY_EMPTY) lists.listNothing(gate);
      else if (state[gate] === EVEN) lists.listLike(gate, this.even!.lists, price, mostSize, grain);
      else lists.list(gate, merger);
    }

    const from = sets.length;
    for (let nodes = 0; nodes <= this.maxNodes; nodes++) {
      lists.offer(this.gates.count - 1, nodes, merger, Infinity);
      merger.collect();
    }
    merger.reset();
    for (let i = 0; i < usedCount; i++) lists.listOf[used[i]] = NO_SETS;
    return { from, to: sets.length };
  }

  private leastCost(price: number, mostNodes = this.maxNodes): number {
    if (this.isStale) {
      this.masses.update();
      this.costs.setPrice(NaN);
      this.isStale = false;
    }
    const root = this.gates.count - 1;
    this.costs.setPrice(price);
    this.costs.find(root);
    return this.costs.least[root * (this.maxNodes + 1) + mostNodes];
  }

  private select(entry: number): Selection {
    const { sets } = this;
    return {
      nodes: sets.nodesOf(entry),
      size: sets.size[entry],
      mass: this.slots.total - sets.lost[entry],
    };
  }
}
