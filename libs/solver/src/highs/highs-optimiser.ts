import type { LabelGraph } from '@hedgeset/dag';
import { identityOrder, writeMasses, type RowScores } from '../row-scores';
import type { ChosenNode, LoadedRow, Selection, SetOptions } from '../row-solver';
import { sumOf, type Highs, type Outcome } from './program';
import { SetProgram } from './set-program';

/** HiGHS's tolerances are absolute, about 1e-6, so what matters in a sum is scaled up to this. */
const SCALE = 1e4;
const TOLERANCE = 1e-4;

/** Single solves on HiGHS, for any DAG. Every answer is measured again in exact units. */
export class HighsOptimiser implements LoadedRow {
  private readonly masses: Float64Array;
  private readonly columns: Int32Array;
  private readonly leavesBelow = new Map<number, readonly number[]>();

  constructor(
    private readonly highs: Highs,
    private readonly graph: LabelGraph,
    private readonly options: SetOptions,
  ) {
    this.masses = new Float64Array(graph.leafCount);
    this.columns = identityOrder(graph.leafCount);
  }

  load(scores: RowScores): void {
    writeMasses(scores, this.columns, this.masses);
  }

  anything(): Selection {
    return this.select([this.graph.root]);
  }

  bestLeaf(): Selection {
    const { masses } = this;
    return this.select([this.columns.reduce((best, c) => (masses[c] > masses[best] ? c : best))]);
  }

  /** The price rule: the paper's program with the mass row moved into the objective. */
  bestAtPrice(price: number): Selection {
    // In units of the price, down to a floor that keeps the heaviest leaf's gain within HiGHS's range.
    const scaled = this.masses.map((mass) => (SCALE * (mass - price)) / Math.max(price, 1e9));
    const first = this.program();
    const best = this.read(first, first.maximise(this.highs, first.overLeaves(scaled)))!;

    const larger = this.program();
    const reached = this.leavesOf(best.nodes).reduce((sum, leaf) => sum + scaled[leaf], 0);
    larger.atLeast(larger.overLeaves(scaled), reached - TOLERANCE);
    larger.atLeast(larger.size, best.size + 1);
    const rival = this.read(larger, larger.maximise(this.highs, larger.size));
    const wins = rival !== undefined && rival.mass - best.mass >= price * (rival.size - best.size);
    return this.inFewestNodes(wins ? rival : best, scaled);
  }

  /** The mass rule: the paper's program, then the most mass at the size it found. */
  smallestReaching(need: number): Selection {
    const slack = this.anything().mass - need;
    // A leaf heavier than the slack must be covered whatever its mass. Capping it changes no
    // answer, and lets HiGHS see masses on the scale of the slack.
    const weights = this.masses.map(
      (mass) => (SCALE * Math.min(mass, 2 * slack + 2)) / (slack + 1),
    );
    const tau = weights.reduce((sum, weight) => sum + weight) - (SCALE * slack) / (slack + 1);
    for (let leastSize = 0; leastSize < this.graph.leafCount;) {
      const smallest = this.program();
      smallest.requireMass(weights, tau - TOLERANCE);
      smallest.atLeast(smallest.size, leastSize);
      const { size } = this.read(smallest, smallest.minimise(this.highs, smallest.size))!;

      const heaviest = this.program();
      heaviest.atMost(heaviest.size, size);
      const best = this.read(
        heaviest,
        heaviest.maximise(this.highs, heaviest.overLeaves(weights)),
      )!;
      if (best.mass >= need) return this.inFewestNodes(best, weights);
      // That size was enough only within the tolerance.
      leastSize = size + 1;
    }
    return this.anything();
  }

  covers({ nodes }: Selection, column: number): boolean {
    return nodes.some((node) => this.leavesUnder(node).includes(column));
  }

  explain({ nodes }: Selection): ChosenNode[] {
    return nodes.map((node) => {
      const { size, mass } = this.select([node]);
      return { identity: this.graph.identify(node), size, mass };
    });
  }

  private program(): SetProgram {
    const program = new SetProgram(this.graph, this.options.maxNodes);
    if (!this.options.allowEmpty) program.atLeast(program.size, 1);
    return program;
  }

  /** The fewest, most specific nodes of the same size and mass. `weights` grow with the leaves' masses. */
  private inFewestNodes(selection: Selection, weights: Float64Array): Selection {
    if (selection.nodes.length <= 1) return selection;
    const leaves = this.leavesOf(selection.nodes);
    const leastWordyReaching = (gains: Float64Array): Selection | undefined => {
      const program = this.program();
      program.atLeast(
        program.overLeaves(gains),
        leaves.reduce((sum, leaf) => sum + gains[leaf], 0) - TOLERANCE,
      );
      program.atLeast(program.size, leaves.length);
      program.atMost(program.size, leaves.length);
      const perNode = selection.nodes.length * leaves.length;
      const wordiness = program.alpha.map(
        (alpha, node) => [alpha, perNode + this.leavesUnder(node).length] as const,
      );
      return this.read(program, program.minimise(this.highs, wordiness));
    };
    const tied = leastWordyReaching(weights);
    if (tied?.size === selection.size && tied.mass >= selection.mass) return tied;
    // That was a tie only within the tolerance, so keep to the very same leaves.
    const same = new Set(leaves);
    return leastWordyReaching(weights.map((_, leaf) => Number(same.has(leaf)))) ?? selection;
  }

  private read(program: SetProgram, outcome: Outcome): Selection | undefined {
    return outcome.status === 'optimal'
      ? this.select(program.chosenNodes(outcome.values))
      : undefined;
  }

  private select(nodes: readonly number[]): Selection {
    const leaves = this.leavesOf(nodes);
    const mass = leaves.reduce((sum, leaf) => sum + this.masses[leaf], 0);
    return { nodes: nodes.map((node) => this.mostSpecific(node)), size: leaves.length, mass };
  }

  private mostSpecific(node: number): number {
    const size = this.leavesUnder(node).length;
    const equal = this.graph.children[node].find(
      (child) => this.leavesUnder(child).length === size,
    );
    return equal === undefined ? node : this.mostSpecific(equal);
  }

  private leavesOf(nodes: readonly number[]): number[] {
    return [...new Set(nodes.flatMap((node) => this.leavesUnder(node)))];
  }

  private leavesUnder(node: number): readonly number[] {
    if (node < this.graph.leafCount) return [node];
    if (!this.leavesBelow.has(node)) {
      this.leavesBelow.set(node, this.leavesOf(this.graph.children[node]));
    }
    return this.leavesBelow.get(node)!;
  }
}
