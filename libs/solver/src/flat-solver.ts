import { ANYTHING } from '@hedgeset/dag';
import { identityOrder, writeMasses, type RowScores } from './row-scores';
import type { ChosenNode, RowSolver, Selection, SetOptions } from './row-solver';
import { firstStepSatisfiedBy, LAST_STEP, massNeededAt } from './units';

const ANYTHING_NODE = -1;

/**
 * On a flat space every set is "anything" or the few best classes, so both rules have closed forms.
 * With no node cap the price rule keeps the classes with mass at least the price, as split
 * conformal prediction does.
 */
export class FlatSolver implements RowSolver {
  private readonly masses: Float64Array;
  private readonly columns: Int32Array;
  /** The most classes that a set lists; all of them together are "anything". */
  private readonly mostListed: number;
  private total = 0;

  constructor(
    private readonly ids: readonly string[],
    private readonly options: SetOptions,
    private readonly names = ids,
  ) {
    this.masses = new Float64Array(ids.length);
    this.columns = identityOrder(ids.length);
    this.mostListed = Math.min(options.maxNodes, ids.length - 1);
  }

  load(scores: RowScores): void {
    writeMasses(scores, this.columns, this.masses);
    this.total = 0;
    for (let column = 0; column < this.masses.length; column++) this.total += this.masses[column];
  }

  solve(step: number): Selection {
    const size = this.masses.length;
    if (step < this.firstListedStep()) {
      return { nodes: [size === 1 ? 0 : ANYTHING_NODE], size, mass: this.total };
    }
    const nodes = this.options.rule === 'price' ? this.ranked(step) : this.enoughFor(step);
    nodes.length = Math.min(nodes.length, this.mostListed);
    if (nodes.length === 0 && !this.options.allowEmpty) nodes.push(this.bestColumn());
    return this.listing(nodes);
  }

  bestWithin(mostSize: number, price: number): Selection {
    const nodes = this.ranked(price).slice(0, Math.min(mostSize, this.mostListed));
    if (nodes.length === 0) nodes.push(this.bestColumn());
    return this.listing(nodes);
  }

  missedSpans(columns: readonly number[]): number[] {
    const { masses } = this;
    const label = columns.reduce((best, column) => (this.outranks(column, best) ? column : best));
    let rank = 0;
    let massAbove = 0;
    for (let column = 0; column < masses.length; column++) {
      if (!this.outranks(column, label)) continue;
      rank++;
      massAbove += masses[column];
    }
    if (rank === 0 && !this.options.allowEmpty) return [];
    const dropped =
      this.options.rule === 'price'
        ? masses[label] + 1
        : firstStepSatisfiedBy(massAbove, this.total);
    const step = Math.max(this.firstListedStep(), rank < this.mostListed ? dropped : 0);
    return step <= LAST_STEP ? [step] : [];
  }

  covers({ nodes }: Selection, column: number): boolean {
    return nodes[0] === ANYTHING_NODE || nodes.includes(column);
  }

  explain({ nodes, size, mass }: Selection): ChosenNode[] {
    return nodes.map((node) => {
      if (node === ANYTHING_NODE) return { identity: ANYTHING, size, mass };
      const id = this.ids[node];
      return { identity: { id, name: this.names[node] }, size: 1, mass: this.masses[node] };
    });
  }

  private listing(nodes: number[]): Selection {
    return { nodes, size: nodes.length, mass: nodes.reduce((sum, c) => sum + this.masses[c], 0) };
  }

  private outranks(column: number, other: number): boolean {
    const gap = this.masses[column] - this.masses[other];
    return gap > 0 || (gap === 0 && column < other);
  }

  private bestColumn(): number {
    return this.columns.reduce((best, column) => (this.outranks(column, best) ? column : best));
  }

  /** The columns with at least `leastMass`, best first. */
  private ranked(leastMass: number): number[] {
    const { masses } = this;
    const columns: number[] = [];
    for (let column = 0; column < masses.length; column++) {
      if (masses[column] >= leastMass) columns.push(column);
    }
    return columns.sort((a, b) => masses[b] - masses[a] || a - b);
  }

  private enoughFor(step: number): number[] {
    const need = massNeededAt(step, this.total);
    // The classes lighter than this cannot make up what may be left out, so none is needed.
    const columns = this.ranked((this.total - need) / this.masses.length);
    let count = 0;
    for (let mass = 0; mass < need; count++) mass += this.masses[columns[count]];
    return columns.slice(0, count);
  }

  /** The first step at which the longest list beats "anything". */
  private firstListedStep(): number {
    const unlisted = this.masses.length - this.mostListed;
    const leftOut =
      unlisted === 1
        ? this.masses.reduce((least, mass) => Math.min(least, mass))
        : this.masses
            .toSorted()
            .subarray(0, unlisted)
            .reduce((sum, mass) => sum + mass);
    return this.options.rule === 'price'
      ? Math.floor(leftOut / unlisted) + 1
      : firstStepSatisfiedBy(this.total - leftOut, this.total);
  }
}
