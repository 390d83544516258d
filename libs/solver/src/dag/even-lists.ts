import type { CompiledDag } from '@hedgeset/dag';
import { GateLists } from './gate-lists';
import { GateMasses } from './gate-masses';
import { MOST_EVEN_LEAVES } from './gate-room';
import { BOTH, EITHER, type Gates } from './gates';
import { ParetoMerger } from './pareto-merger';
import type { PartialSets } from './partial-sets';

/**
 * The best set of each size for gates whose leaves all have one mass, as most do in a top-k row.
 * Each is listed on first need, and stays at the start of the arena for every later row.
 */
export class EvenLists {
  readonly lists: GateLists;
  private readonly merger: ParetoMerger;
  private readonly isListed: Uint8Array;

  constructor(
    dag: CompiledDag,
    private readonly gates: Gates,
    private readonly sets: PartialSets,
    maxNodes: number,
  ) {
    const masses = new GateMasses(dag, gates, new Float64Array(dag.slotCount).fill(1), maxNodes);
    masses.update();
    this.lists = new GateLists(dag, gates, masses, undefined, sets, maxNodes + 1);
    this.merger = new ParetoMerger(sets);
    this.merger.limitTo(MOST_EVEN_LEAVES, Infinity, 0);
    this.isListed = new Uint8Array(gates.count);
  }

  /** The arena must hold nothing but kept entries. */
  prepare(gate: number): void {
    if (this.isListed[gate]) return;
    this.isListed[gate] = 1;
    const { kind, left, right } = this.gates;
    if (kind[gate] === BOTH || kind[gate] === EITHER) {
      this.prepare(left[gate]);
      this.prepare(right[gate]);
    }
    this.lists.list(gate, this.merger);
    this.sets.keptLength = this.sets.length;
  }
}
