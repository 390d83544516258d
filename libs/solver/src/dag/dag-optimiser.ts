import { rangesContain, type CompiledDag, type NodeIdentity } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import type { RowScores } from '../row-scores';
import type { ChosenNode, Extent, Optimiser, PrunedSearch, Selection } from '../row-solver';
import { compileCircuit } from './circuit';
import { CircuitSearch } from './circuit-search';
import { gatesOf } from './gates';
import { PriceSearch } from './price-search';
import { SingleNodeFrontier } from './single-node-frontier';
import { SlotMasses } from './slot-masses';
import type { Highs } from '../highs/program';
import { TangledSearch } from '../tangled/tangled-search';
import { CandidateList } from './candidate-list';

/** Counts, not a clock, so that a row always ends the same way. */
const MOST_WORK = { atAGlance: 1000, tangled: 2e7, lastResort: 1e9 };
/** With more leaves that pay their price, a circuit is the quicker search. */
const MOST_PAYING_TO_BRANCH = 12;

/** How rows and labels map onto a compiled DAG. The mapping may change with each row. */
export interface DagBinding {
  readonly dag: CompiledDag;
  writeMasses(scores: RowScores, masses: Float64Array): void;
  slotOf(column: number): number;
  identify(node: number): NodeIdentity;
}

/** The exact programs for trees and DAGs. */
export class DagOptimiser implements Optimiser {
  private readonly dag: CompiledDag;
  private readonly masses: SlotMasses;
  private readonly candidates: CandidateList;
  private readonly priceSearch: PriceSearch;
  private tangled: TangledSearch | undefined;
  private singleNodes: SingleNodeFrontier | undefined;
  /** Compiled on first need; null for a DAG that is too far from a tree. */
  private circuitSearch: CircuitSearch | null | undefined;

  constructor(
    private readonly binding: DagBinding,
    private readonly maxNodes: number,
    private readonly highs?: Highs,
  ) {
    const dag = (this.dag = binding.dag);
    this.masses = new SlotMasses(dag);
    this.candidates = new CandidateList(dag, this.masses);
    this.priceSearch = new PriceSearch(dag, this.masses, this.candidates, maxNodes);
  }

  /** Whether the DAG is near enough to a tree for `frontier`. */
  hasFrontier(): boolean {
    return this.maxNodes === 1 || this.hasCircuit();
  }

  private hasCircuit(): boolean {
    if (this.circuitSearch === undefined) {
      const circuit = compileCircuit(this.dag, this.maxNodes);
      this.circuitSearch = circuit
        ? new CircuitSearch(this.dag, gatesOf(circuit, this.dag), this.masses, this.maxNodes)
        : null;
    }
    return this.circuitSearch !== null;
  }

  load(scores: RowScores): void {
    this.binding.writeMasses(scores, this.masses.values);
    this.masses.index();
    this.circuitSearch?.forgetRow();
  }

  anything(): Selection {
    return this.masses.anything();
  }

  bestLeaf(): Selection {
    const slot = this.masses.heaviestSlot();
    return { nodes: [this.dag.slotNode[slot]], size: 1, mass: this.masses.values[slot] };
  }

  massOf(column: number): number {
    const slot = this.binding.slotOf(column);
    return this.dag.pickable[this.dag.slotNode[slot]] ? this.masses.values[slot] : 0;
  }

  worthOfPayingLeaves(price: number): number {
    return this.masses.worthOfPaying(price);
  }

  prunedSearch(): PrunedSearch | undefined {
    return this.maxNodes > 1 && this.hasCircuit() ? this.circuitSearch! : undefined;
  }

  searchUsedAt(price: number): CircuitSearch | undefined {
    if (!this.circuitSearch) return undefined;
    return this.priceSearch.payingAt(price) > MOST_PAYING_TO_BRANCH
      ? this.circuitSearch
      : undefined;
  }

  /** Every search gives the same set. Each is made only once the one before proves slow for a row. */
  bestAtPrice(price: number): Selection {
    const quick = this.branch(price);
    if (quick) return quick;
    if (this.hasCircuit()) return this.circuitSearch!.bestAt(price);
    this.tangled ??= new TangledSearch(this.dag, this.masses, this.candidates, this.maxNodes);
    const thorough =
      this.tangled.bestAt(price, MOST_WORK.tangled, this.highs) ??
      this.priceSearch.bestAt(price, MOST_WORK.lastResort);
    if (thorough) return thorough;
    throw new InputError(
      'limit_exceeded',
      'The hierarchy overlaps too much to solve one of the rows. Allow fewer nodes, give only the best few scores, remove some inner nodes, or use --solver highs.',
    );
  }

  extentAt(price: number): Extent | Selection {
    if (!this.circuitSearch) return this.bestAtPrice(price);
    return this.branch(price) ?? this.circuitSearch.extentAt(price);
  }

  frontier(mostSize: number, leastMass: number): Selection[] {
    if (this.maxNodes === 1) {
      this.singleNodes ??= new SingleNodeFrontier(this.dag, this.masses);
      return this.singleNodes.frontier(mostSize, leastMass);
    }
    if (!this.hasCircuit()) throw new Error('This DAG is too tangled to list its frontier.');
    return this.circuitSearch!.frontier({ mostSize, leastMass, price: 0, leastWorth: leastMass });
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

  private branch(price: number): Selection | undefined {
    return this.circuitSearch
      ? this.priceSearch.bestAt(price, 0, MOST_PAYING_TO_BRANCH)
      : this.priceSearch.bestAt(price, this.tangled ? MOST_WORK.atAGlance : this.dag.nodeCount);
  }
}
