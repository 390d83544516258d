import {
  boundariesUpTo,
  rangesContain,
  sumOverRanges,
  type Line,
  type Ranges,
} from '@hedgeset/dag';
import type { Pieces, RowScores } from '../row-scores';
import type { ChosenNode, Optimiser, Selection } from '../row-solver';
import { toUnits } from '../units';
import { IntervalPrice } from './interval-price';

/**
 * The price rule on a line given as pieces, in time that depends only on their number. A best interval
 * never ends inside a piece. A selection's `nodes` are flattened ranges of pieces.
 */
export class PieceOptimiser implements Optimiser {
  private readonly price: IntervalPrice;
  private starts: readonly number[] = [];
  /** In units a column. */
  private densities: number[] = [];
  private before: number[] = [];

  constructor(
    private readonly line: Line,
    maxNodes: number,
  ) {
    this.price = new IntervalPrice(maxNodes);
  }

  load(scores: RowScores): void {
    const { starts, values } = scores as Pieces;
    this.starts = starts;
    this.densities = Array.from(values, toUnits);
    this.before = [0];
    this.densities.forEach((density, i) =>
      this.before.push(this.before[i] + density * (starts[i + 1] - starts[i])),
    );
  }

  anything(): Selection {
    return this.select([0, this.densities.length]);
  }

  /** A whole piece: an answer is no more exact than it was given. */
  bestLeaf(): Selection {
    const { densities } = this;
    const densest = densities.reduce(
      (best, density, i) => (density > densities[best] ? i : best),
      0,
    );
    return this.select([densest, densest + 1]);
  }

  massOf(column: number): number {
    return this.densities[this.pieceOf(column)];
  }

  bestAtPrice(price: number): Selection {
    const runs: number[] = [];
    this.densities.forEach(
      (density, i) => density >= price !== (runs.length % 2 === 1) && runs.push(i),
    );
    if (runs.length % 2 === 1) runs.push(this.densities.length);
    return this.select(this.price.best(runs, price, this.before, this.starts));
  }

  hasFrontier(): boolean {
    return false;
  }

  frontier(): Selection[] {
    throw new Error('A line of pieces has a set for every size, too many to list.');
  }

  covers({ nodes }: Selection, column: number): boolean {
    return rangesContain(nodes, this.pieceOf(column));
  }

  explain({ nodes }: Selection): ChosenNode[] {
    return Array.from({ length: nodes.length / 2 }, (_, interval) => {
      const [from, to] = nodes.slice(2 * interval);
      const { size, mass } = this.select([from, to]);
      return { identity: this.line.identify(this.starts[from], this.starts[to] - 1), size, mass };
    });
  }

  private pieceOf(column: number): number {
    return boundariesUpTo(this.starts, column) - 1;
  }

  private select(nodes: Ranges): Selection {
    return {
      nodes,
      size: sumOverRanges(nodes, this.starts),
      mass: sumOverRanges(nodes, this.before),
    };
  }
}
