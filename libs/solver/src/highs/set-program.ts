import { parentsOf, type RootedGraph } from '@hedgeset/dag';
import { Program, sumOf, type Terms } from './program';

/**
 * The integer program of Zhang, Li and Bastani, "Conformal Structured Prediction", section 4.
 * The numbers are those of their equations.
 */
export class SetProgram extends Program {
  /** α: the node is in the set. */
  readonly alpha: readonly number[];
  /** β: the node is in the set or below a node that is. */
  readonly beta: readonly number[];
  /** (3) What the mass rule minimises: the number of covered leaves. */
  readonly size: Terms;

  constructor(graph: RootedGraph, maxNodes: number) {
    super();
    const alpha = (this.alpha = graph.children.map(() => this.binary()));
    const beta = (this.beta = graph.children.map(() => this.binary()));
    this.size = sumOf(beta.slice(0, graph.leafCount));

    // (4) Σ α(v) ≤ m
    this.atMost(sumOf(alpha), maxNodes);
    parentsOf(graph.children).forEach((parents, node) => {
      // (5) α(v) → β(v)
      this.implies(alpha[node], beta[node]);
      // (6) β(v) → β(v′) for each edge (v, v′)
      for (const parent of parents) this.implies(beta[parent], beta[node]);
      // (7) β(v′) → α(v′) ∨ β(v) for some edge (v, v′)
      this.implies(beta[node], alpha[node], ...parents.map((parent) => beta[parent]));
    });
  }

  /** Σ p(v) β(v) over the leaves, leaving out zeros. */
  overLeaves(weights: ArrayLike<number>): Terms {
    return Array.from(weights, (weight, leaf) => [this.beta[leaf], weight] as const).filter(
      ([, weight]) => weight !== 0,
    );
  }

  /** (8) Σ p(v) β(v) ≥ τ */
  requireMass(probabilities: ArrayLike<number>, tau: number): void {
    this.atLeast(this.overLeaves(probabilities), tau);
  }

  chosenNodes(values: Float64Array): number[] {
    return [...this.alpha.keys()].filter((node) => values[this.alpha[node]] > 0.5);
  }
}
