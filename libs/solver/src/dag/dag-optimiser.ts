import { rangesContain, type CompiledDag, type NodeIdentity } from '@hedgeset/dag';
import type { RowScores } from '../row-scores';
import type { ChosenNode, Optimiser, Selection } from '../row-solver';
import { compileCircuit, type Circuit } from './circuit';
import { FrontierSearch } from './frontier-search';
import { PriceSearch } from './price-search';
import { SlotMasses } from './slot-masses';

/** How rows and labels map onto a compiled DAG. The mapping may change with each row. */
export interface DagBinding {
  readonly dag: CompiledDag;
  writeMasses(scores: RowScores, masses: Float64Array): void;
  slotOf(column: number): number;
  identify(node: number): NodeIdentity;
}

/** The exact programs for trees and near-tree DAGs. */
export class DagOptimiser implements Optimiser {
  private readonly dag: CompiledDag;
  private readonly masses: SlotMasses;
  private readonly priceSearch: PriceSearch;
  private readonly everythingNode: number;
  private circuit: Circuit | undefined;
  private frontierSearch: FrontierSearch | undefined;

  constructor(
    private readonly binding: DagBinding,
    private readonly maxNodes: number,
  ) {
    const dag = (this.dag = binding.dag);
    this.masses = new SlotMasses(dag);
    this.priceSearch = new PriceSearch(dag, this.masses, maxNodes);
    this.everythingNode = dag.size.findIndex(
      (size, node) => size === dag.size[0] && dag.pickable[node] === 1,
    );
  }

  /** Whether the DAG is near enough to a tree for `frontier`. */
  hasFrontier(): boolean {
    this.circuit ??= compileCircuit(this.dag, this.maxNodes);
    return this.circuit !== undefined;
  }

  load(scores: RowScores): void {
    this.binding.writeMasses(scores, this.masses.values);
    this.masses.index();
  }

  anything(): Selection {
    return { nodes: [this.everythingNode], size: this.dag.size[0], mass: this.masses.total };
  }

  bestLeaf(): Selection {
    const slot = this.masses.heaviestSlot();
    return { nodes: [this.dag.slotNode[slot]], size: 1, mass: this.masses.values[slot] };
  }

  massOf(column: number): number {
    const slot = this.binding.slotOf(column);
    return this.dag.pickable[this.dag.slotNode[slot]] ? this.masses.values[slot] : 0;
  }

  bestAtPrice(price: number): Selection {
    return this.priceSearch.bestAt(price);
  }

  frontier(mostSize: number, leastMass: number): Selection[] {
    if (!this.hasFrontier()) throw new Error('This DAG needs HiGHS for the mass rule.');
    this.frontierSearch ??= new FrontierSearch(this.dag, this.circuit!, this.masses, this.maxNodes);
    return this.frontierSearch.frontier(mostSize, leastMass);
  }

  covers({ nodes }: Selection, column: number): boolean {
    const slot = this.binding.slotOf(column);
    return nodes.some((node) => rangesContain(this.dag.slots[node], slot));
  }

  explain({ nodes }: Selection): ChosenNode[] {
    return nodes.map((node) => ({
      identity: this.binding.identify(node),
      size: this.dag.size[node],
      mass: this.masses.ofNode(node),
    }));
  }
}
