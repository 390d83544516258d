import { sumOverRanges, unionOfRanges, type CompiledDag, type Ranges } from '@hedgeset/dag';
import { EMPTY, type Selection } from '../row-solver';
import type { CandidateList } from './candidate-list';
import type { SlotMasses } from './slot-masses';
import { compareMerit, compareSets, TreeKnapsack, type Packing } from './tree-knapsack';
import { wordinessOf } from './wordiness';

/** A real set, with each leaf counted once. */
interface RatedSet extends Packing, Selection {
  readonly nodes: number[];
  readonly slots: Ranges;
}

const FIRST_CANDIDATES = 128;

const NOTHING: RatedSet = { nodes: [], size: 0, mass: 0, value: 0, wordiness: 0, slots: [] };

/**
 * The price rule on a DAG, by branch and bound over the tree knapsack.
 *
 * The candidates' ratings never underrate a set, so if the knapsack's answer is really as good as
 * rated, it is optimal. Otherwise one of its borrowing nodes is tried picked, then banned.
 * A tree needs no branching.
 *
 * Where candidates are many, only the strongest are searched, if a bound then shows that no other helps.
 */
export class PriceSearch {
  private readonly knapsack: TreeKnapsack;
  private price = 0;
  private workLeft = 0;
  private best = NOTHING;
  /** The most that a candidate outside the search could add, and the most that a set with one could be worth. */
  private weakGain = 0;
  private mostWithWeak = -Infinity;

  constructor(
    private readonly dag: CompiledDag,
    private readonly masses: SlotMasses,
    private readonly candidates: CandidateList,
    private readonly maxNodes: number,
  ) {
    this.knapsack = new TreeKnapsack(dag.nodeCount);
  }

  payingAt(price: number): number {
    this.candidates.setPrice(price);
    return this.candidates.payingCount;
  }

  /** Gives up, with nothing, when branching has gone over `mostWork` nodes or more than `mostPaying` slots pay. */
  bestAt(price: number, mostWork: number, mostPaying = Infinity): Selection | undefined {
    this.candidates.setPrice(price);
    if (this.candidates.payingCount === 0) return EMPTY;
    if (this.candidates.payingCount === this.dag.slotCount) return this.masses.anything();
    if (this.candidates.payingCount > mostPaying) return undefined;
    this.price = price;
    this.workLeft = mostWork;
    this.best = NOTHING;
    this.candidates.list();
    for (let most = FIRST_CANDIDATES; ; most *= 8) {
      this.weakGain = this.candidates.keepStrongest(most);
      this.mostWithWeak = -Infinity;
      this.search(NOTHING);
      if (this.mostWithWeak < this.best.value || this.workLeft < 0) break;
    }
    const { nodes, size, mass } = this.best;
    return this.workLeft < 0 ? undefined : { nodes, size, mass };
  }

  private search(picked: RatedSet): void {
    const { candidates } = this;
    const bannedHere: number[] = [];
    const budget = this.maxNodes - picked.nodes.length;
    for (;;) {
      const work = candidates.rate(picked.slots);
      const packing = this.knapsack.pack(this.dag, candidates, budget);
      const bound = {
        value: picked.value + packing.value,
        size: picked.size + packing.size,
        wordiness: picked.wordiness + packing.wordiness,
      };
      if (compareMerit(bound, this.best) < 0) break;
      const real = this.extend(picked, packing.nodes);
      if (compareSets(real, this.best) > 0) this.best = real;
      if (compareMerit(real, bound) === 0) break;

      this.workLeft -= work + WORK_OF_A_BRANCH;
      if (this.workLeft < 0) break;
      const node = this.mostOverrated(picked, packing.nodes);
      this.search(this.extend(picked, [node]));
      candidates.banned[node] = 1;
      bannedHere.push(node);
    }
    for (let weak = 1; weak <= budget; weak++) {
      const most = picked.value + this.knapsack.valueWith(budget - weak) + weak * this.weakGain;
      if (most > this.mostWithWeak) this.mostWithWeak = most;
    }
    for (const node of bannedHere) candidates.banned[node] = 0;
  }

  private extend(picked: RatedSet, added: number[]): RatedSet {
    let { slots, wordiness } = picked;
    for (const node of added) {
      slots = unionOfRanges(slots, this.dag.slots[node]);
      wordiness += wordinessOf(this.dag.size[node]);
    }
    const nodes = picked === NOTHING ? added : [...picked.nodes, ...added].sort((a, b) => a - b);
    const size = sumOverRanges(slots, this.dag.sizeBefore);
    const mass = sumOverRanges(slots, this.masses.before);
    return { nodes, size, mass, value: mass - this.price * size, wordiness, slots };
  }

  /** The borrower whose rating most exceeds what it really adds to the others. */
  private mostOverrated(picked: RatedSet, nodes: readonly number[]): number {
    let worst = -1;
    let worstExcess = -Infinity;
    for (const node of nodes) {
      if (!this.dag.borrows[node]) continue;
      const others = nodes.filter((other) => other !== node);
      const excess = this.candidates.value[node] + this.extend(picked, others).value;
      if (excess > worstExcess) [worst, worstExcess] = [node, excess];
    }
    return worst;
  }
}

const WORK_OF_A_BRANCH = 50;
