import { rangesContain, sumOverRanges, type Line, type Ranges } from '@hedgeset/dag';
import { identityOrder, writeMasses, type RowScores } from '../row-scores';
import type { ChosenNode, Optimiser, Selection } from '../row-solver';
import { IntervalFrontier } from './interval-frontier';
import { IntervalPrice } from './interval-price';
import { PayingRuns } from './paying-runs';

/** The exact programs for intervals. A selection's `nodes` are its intervals, as flattened ranges. */
export class IntervalOptimiser implements Optimiser {
  private readonly masses: Float64Array;
  private readonly before: Float64Array;
  private readonly sizeBefore: Float64Array;
  private readonly columns: Int32Array;
  private readonly runs: PayingRuns;
  private readonly price: IntervalPrice;
  private readonly sizes: IntervalFrontier;
  private heaviest = 0;

  constructor(
    private readonly line: Line,
    maxNodes: number,
  ) {
    const { count } = line;
    this.masses = new Float64Array(count);
    this.before = new Float64Array(count + 1);
    this.columns = identityOrder(count);
    this.runs = new PayingRuns(this.masses);
    this.price = new IntervalPrice(maxNodes);
    this.sizeBefore = this.before.map((_, column) => column);
    this.sizes = new IntervalFrontier(this.masses, maxNodes);
  }

  load(scores: RowScores): void {
    const { masses, before } = this;
    writeMasses(scores, this.columns, masses);
    this.heaviest = 0;
    for (let column = 0; column < masses.length; column++) {
      before[column + 1] = before[column] + masses[column];
      if (masses[column] > masses[this.heaviest]) this.heaviest = column;
    }
    this.runs.index();
  }

  anything(): Selection {
    return this.select([0, this.masses.length]);
  }

  bestLeaf(): Selection {
    return this.select([this.heaviest, this.heaviest + 1]);
  }

  massOf(column: number): number {
    return this.masses[column];
  }

  bestAtPrice(price: number): Selection {
    return this.select(this.price.best(this.runs.at(price), price, this.before, this.sizeBefore));
  }

  frontier(mostSize: number, leastMass: number): Selection[] {
    return this.sizes.frontier(mostSize, leastMass).map((ranges) => this.select(ranges));
  }

  covers({ nodes }: Selection, column: number): boolean {
    return rangesContain(nodes, column);
  }

  explain({ nodes }: Selection): ChosenNode[] {
    return Array.from({ length: nodes.length / 2 }, (_, interval) => {
      const [from, to] = nodes.slice(2 * interval);
      const identity = this.line.identify(from, to - 1);
      return { identity, size: to - from, mass: this.before[to] - this.before[from] };
    });
  }

  select(ranges: Ranges): Selection {
    let size = 0;
    for (let i = 0; i < ranges.length; i += 2) size += ranges[i + 1] - ranges[i];
    return { nodes: ranges, size, mass: sumOverRanges(ranges, this.before) };
  }
}
