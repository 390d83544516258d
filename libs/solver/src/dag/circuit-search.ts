import type { CompiledDag } from '@hedgeset/dag';
import type { Selection } from '../row-solver';
import type { Bag, Choice, Circuit, Term } from './circuit';
import { ParetoMerger } from './pareto-merger';
import { PartialSets, type Merger, type SetList } from './partial-sets';
import { PriceMerger } from './price-merger';
import type { SlotMasses } from './slot-masses';

const NO_SETS: SetList = { from: 0, to: 0 };

/** Evaluates a circuit for one row, over lists of the partial sets that could still win. */
export class CircuitSearch {
  private readonly sets: PartialSets;
  private readonly paretoMerger: ParetoMerger;
  private readonly priceMerger: PriceMerger;
  private merger: Merger;
  private leastLeafMass = 0;
  private readonly known: (SetList | undefined)[];
  private mostSize = 0;
  private mostLost = 0;

  constructor(
    private readonly dag: CompiledDag,
    private readonly circuit: Circuit,
    private readonly masses: SlotMasses,
    maxNodes: number,
  ) {
    this.sets = new PartialSets(maxNodes);
    this.merger = this.paretoMerger = new ParetoMerger(this.sets);
    this.priceMerger = new PriceMerger(this.sets);
    this.known = Array.from({ length: circuit.partCount }, () => undefined);
  }

  bestAt(price: number): Selection {
    this.merger = this.priceMerger;
    this.priceMerger.price = this.leastLeafMass = price;
    return this.select(this.evaluate(Infinity, Infinity).to - 1);
  }

  frontier(mostSize: number, leastMass: number): Selection[] {
    const { sets } = this;
    const mostLost = this.masses.total - leastMass;
    this.merger = this.paretoMerger;
    this.paretoMerger.limitTo(mostSize, mostLost);
    this.leastLeafMass = 1;
    const { from, to } = this.evaluate(mostSize, mostLost);
    const entries = Array.from({ length: to - from }, (_, i) => from + i);
    entries.sort((a, b) => sets.size[a] - sets.size[b] || sets.lost[a] - sets.lost[b]);
    const frontier: Selection[] = [];
    let leastLost = Infinity;
    for (const entry of entries) {
      if (sets.lost[entry] >= leastLost) continue;
      leastLost = sets.lost[entry];
      frontier.push(this.select(entry));
    }
    return frontier;
  }

  private evaluate(mostSize: number, mostLost: number): SetList {
    this.mostSize = mostSize;
    this.mostLost = mostLost;
    this.known.fill(undefined);
    this.sets.length = 0;
    return this.bestOf([this.circuit.root]);
  }

  private select(entry: number): Selection {
    const { sets } = this;
    return {
      nodes: sets.nodesOf(entry),
      size: sets.size[entry],
      mass: this.masses.total - sets.lost[entry],
    };
  }

  private listOf(part: Bag | Choice): SetList {
    return (this.known[part.index] ??=
      part.kind === 'bag' ? this.heaviestLeaves(part) : this.bestOf(part.options));
  }

  /** Each term's last product goes straight into the union of the terms. */
  private bestOf(terms: readonly Term[]): SetList {
    const factors: SetList[] = [];
    for (const term of terms) if (term.size <= this.mostSize) this.factorise(term, factors);
    for (let i = 0; i < factors.length; i += 2) this.merger.offerUnions(factors[i], factors[i + 1]);
    return this.merger.collect();
  }

  /** Appends two lists whose product is the term, unless it has no set within the limits. */
  private factorise({ picks, size, parts }: Term, factors: SetList[]): void {
    const lists = [this.single(picks, size)];
    for (const part of parts) {
      const list = this.listOf(part);
      if (list.from === list.to) return;
      lists.push(list);
    }
    if (lists.length === 1) lists.push(this.single([], 0));
    // Short lists first, so that the long ones are gone through only once.
    if (lists.length > 2) sortByLength(lists);
    let product = lists[0];
    for (let i = 1; i < lists.length - 1; i++) {
      this.merger.offerUnions(product, lists[i]);
      product = this.merger.collect();
    }
    factors.push(product, lists[lists.length - 1]);
  }

  private single(nodes: readonly number[], size: number): SetList {
    let nodeSizes = 0;
    for (const node of nodes) nodeSizes += this.dag.size[node];
    const from = this.sets.add(nodes, nodeSizes, size, 0);
    return { from, to: from + 1 };
  }

  /** The heaviest none, one, two, ... leaves of the bag. */
  private heaviestLeaves({ slots }: Bag): SetList {
    const { sets } = this;
    const { values } = this.masses;
    const { slotNode, pickable } = this.dag;
    const most = Math.min(sets.maxNodes, this.mostSize);
    const heaviest: number[] = [];
    let lost = 0;
    for (const slot of slots) {
      const mass = values[slot];
      lost += mass;
      if (mass < this.leastLeafMass || !pickable[slotNode[slot]]) continue;
      let place = heaviest.length;
      for (; place > 0 && values[heaviest[place - 1]] < mass; place--) {
        if (place < most) heaviest[place] = heaviest[place - 1];
      }
      if (place < most) heaviest[place] = slot;
    }

    const from = sets.length;
    const nodes: number[] = [];
    if (lost <= this.mostLost) sets.add(nodes, 0, 0, lost);
    for (const slot of heaviest) {
      let place = nodes.length;
      for (; place > 0 && nodes[place - 1] > slotNode[slot]; place--)
        nodes[place] = nodes[place - 1];
      nodes[place] = slotNode[slot];
      lost -= values[slot];
      if (lost <= this.mostLost) sets.add(nodes, nodes.length, nodes.length, lost);
    }
    return from === sets.length ? NO_SETS : { from, to: sets.length };
  }
}

/** An insertion sort, which for a handful of lists is several times quicker than the built-in one. */
function sortByLength(lists: SetList[]): void {
  for (let i = 1; i < lists.length; i++) {
    const list = lists[i];
    let place = i;
    for (
      ;
      place > 0 && lists[place - 1].to - lists[place - 1].from > list.to - list.from;
      place--
    ) {
      lists[place] = lists[place - 1];
    }
    lists[place] = list;
  }
}
