import { parentsOf, type RootedGraph } from '@hedgeset/dag';
import { sumOf, type Program, type Terms } from './program';

/**
 * Adds one set to a program, as in Zhang, Li and Bastani, "Conformal Structured Prediction",
 * section 4. The numbers are those of their equations.
 */
export class SetVariables {
  /** α: the node is in the set. */
  readonly alpha: readonly number[];
  /** β: the node is in the set or below a node that is. */
  readonly beta: readonly number[];
  /** (3) What the mass rule minimises: the number of covered leaves. */
  readonly size: Terms;

  constructor(
    readonly program: Program,
    graph: Pick<RootedGraph, 'children' | 'leafCount'>,
    maxNodes: number,
  ) {
    const alpha = (this.alpha = graph.children.map(() => program.binary()));
    const beta = (this.beta = graph.children.map(() => program.binary()));
    this.size = sumOf(beta.slice(0, graph.leafCount));

    // (4) Σ α(v) ≤ m
    program.atMost(sumOf(alpha), maxNodes);
    parentsOf(graph.children).forEach((parents, node) => {
      // (5) α(v) → β(v)
      program.implies(alpha[node], beta[node]);
      // (6) β(v) → β(v′) for each edge (v, v′)
      for (const parent of parents) program.implies(beta[parent], beta[node]);
      // (7) β(v′) → α(v′) ∨ β(v) for some edge (v, v′)
      program.implies(beta[node], alpha[node], ...parents.map((parent) => beta[parent]));
    });
  }

  /** Σ p(v) β(v), leaving out zeros. */
  covered(weights: ArrayLike<number>): Terms {
    return Array.from(weights, (weight, node) => [this.beta[node], weight] as const).filter(
      ([, weight]) => weight !== 0,
    );
  }

  /** (8) Σ p(v) β(v) ≥ τ */
  requireMass(probabilities: ArrayLike<number>, tau: number): void {
    this.program.atLeast(this.covered(probabilities), tau);
  }

  chosenNodes(values: Float64Array): number[] {
    return [...this.alpha.keys()].filter((node) => values[this.alpha[node]] > 0.5);
  }
}
