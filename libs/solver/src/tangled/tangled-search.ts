import {
  rangesContain,
  sumOverRanges,
  unionOfRanges,
  type CompiledDag,
  type Ranges,
} from '@hedgeset/dag';
import type { CandidateList } from '../dag/candidate-list';
import type { SlotMasses } from '../dag/slot-masses';
import { compareSets, type Packing } from '../dag/tree-knapsack';
import { wordinessOf } from '../dag/wordiness';
import type { Highs } from '../highs/program';
import type { Selection } from '../row-solver';
import { CoverSearch } from './cover-search';
import { bestByHighs } from './small-highs';
import { Merger } from './small-program';

const NOTHING: Packing = { nodes: [], value: 0, size: 0, wordiness: 0 };
/** So many of the strongest candidates are tried as one more node, for a set to beat. */
const FIRST_GUESSES = 8;

/**
 * The price rule on a DAG of any shape, in time that depends on the few nodes that matter to the row.
 *
 * It finds the best set of one node, then of two, and so on. Each tells what the next one's nodes must
 * at least gain and may at most lose, which leaves a small program to search.
 */
export class TangledSearch {
  private readonly merger: Merger;

  constructor(
    private readonly dag: CompiledDag,
    private readonly masses: SlotMasses,
    private readonly candidates: CandidateList,
    private readonly maxNodes: number,
  ) {
    this.merger = new Merger(dag, masses);
  }

  /** Past `mostWork`, the small program goes to HiGHS if there is one, and otherwise there is no answer. */
  bestAt(price: number, mostWork: number, highs?: Highs): Selection | undefined {
    const { dag, masses, candidates } = this;
    candidates.setPrice(price);
    const allGains = masses.worthOfPaying(price);
    const listed = Array.from(candidates.list()).filter(
      (node) => price * dag.size[node] <= masses.total,
    );
    const rated = listed.map((node) => {
      const value = masses.ofNode(node) - price * dag.size[node];
      return { node, value, gain: candidates.gain[node], loss: candidates.gain[node] - value };
    });
    const better = (set: Packing, nodes: number[]): Packing => {
      const other = this.packing(nodes, price);
      return compareSets(other, set) > 0 ? other : set;
    };
    const strongest = rated.toSorted((a, b) => b.value - a.value);
    let best = strongest
      .filter(({ value }) => value === strongest[0].value)
      .reduce((set, { node }) => better(set, [node]), NOTHING);
    let workLeft = mostWork;
    for (let budget = 2; budget <= this.maxNodes; budget++) {
      const withFewer = best;
      const slots = this.slotsOf(best.nodes);
      let guesses = FIRST_GUESSES;
      for (const { node } of strongest) {
        if (overlaps(slots, dag.slots[node])) continue;
        best = better(best, [...withFewer.nodes, node]);
        if (--guesses === 0) break;
      }
      const { value } = best;
      const nodes = rated
        .filter(({ gain, loss }) => gain >= value - withFewer.value && allGains - loss >= value)
        .map(({ node }) => node);
      const program = this.merger.programFor(nodes, price);
      ({ best, workLeft } = new CoverSearch(
        program,
        dag,
        budget,
        { withFewer, best },
        workLeft,
      ).run());
      if (workLeft >= 0) continue;
      if (highs === undefined) return undefined;
      const all = rated.filter(({ loss }) => allGains - loss >= best.value).map(({ node }) => node);
      const small = this.merger.programFor(all, price);
      best = bestByHighs(highs, small, dag, this.maxNodes, price).reduce(better, best);
      break;
    }
    return {
      nodes: best.nodes,
      size: best.size,
      mass: sumOverRanges(this.slotsOf(best.nodes), masses.before),
    };
  }

  private slotsOf(nodes: readonly number[]): Ranges {
    return nodes.reduce<Ranges>((slots, node) => unionOfRanges(slots, this.dag.slots[node]), []);
  }

  private packing(nodes: number[], price: number): Packing {
    const slots = this.slotsOf(nodes);
    const size = sumOverRanges(slots, this.dag.sizeBefore);
    return {
      nodes: nodes.sort((a, b) => a - b),
      value: sumOverRanges(slots, this.masses.before) - price * size,
      size,
      wordiness: nodes.reduce((sum, node) => sum + wordinessOf(this.dag.size[node]), 0),
    };
  }
}

/** Judged by the second's first slot alone, which is enough for a guess. */
function overlaps(slots: Ranges, other: Ranges): boolean {
  return rangesContain(slots, other[0]);
}
