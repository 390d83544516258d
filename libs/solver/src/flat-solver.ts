import { ANYTHING } from '@hedgeset/dag';
import { FlatMasses } from './flat-masses';
import type { RowScores } from './row-scores';
import type { ChosenNode, RowSolver, Selection, SetOptions } from './row-solver';
import { firstStepSatisfiedBy, LAST_STEP, massNeededAt } from './units';
import { COST_OF_A_NODE, readableSpans, readingCost, readsBetter } from './readable/reading-cost';

const ANYTHING_NODE = -1;

/**
 * On a flat space every set is "anything" or the few best classes, so every rule has a closed form.
 * With no node cap the price rule keeps the classes with mass at least the price, as split
 * conformal prediction does.
 */
export class FlatSolver implements RowSolver {
  private readonly masses: FlatMasses;
  /** The most classes that a set lists; all of them together are "anything". */
  private readonly mostListed: number;

  constructor(
    private readonly ids: readonly string[],
    private readonly options: SetOptions,
    private readonly names = ids,
  ) {
    this.masses = new FlatMasses(ids.length);
    this.mostListed = Math.min(options.maxNodes, ids.length - 1);
  }

  load(scores: RowScores): void {
    this.masses.load(scores);
  }

  solve(step: number): Selection {
    if (this.options.rule === 'readable') return this.mostReadable(step);
    const { masses, mostListed } = this;
    const paying = this.options.rule === 'price' ? masses.columnsWith(step) : undefined;
    // If every class that pays its price can be listed, the list beats "anything".
    const fits = paying !== undefined && paying.length <= mostListed;
    if (!fits && step < this.firstListedStep()) {
      const size = this.ids.length;
      return { nodes: [size === 1 ? 0 : ANYTHING_NODE], size, mass: masses.total };
    }
    const nodes = paying ? this.ranked(paying) : this.enoughFor(step);
    if (nodes.length > mostListed) nodes.length = mostListed;
    if (nodes.length === 0 && !this.options.allowEmpty) nodes.push(this.bestColumn());
    return this.listing(nodes);
  }

  bestWithin(mostSize: number, price: number): Selection {
    const paying = this.ranked(this.masses.columnsWith(price));
    const nodes = paying.slice(0, Math.min(mostSize, this.mostListed));
    if (nodes.length === 0) nodes.push(this.bestColumn());
    return this.listing(nodes);
  }

  missedSpans(columns: readonly number[], from = 0): number[] {
    const { masses } = this;
    const label = columns.reduce((best, column) => (this.order(column, best) < 0 ? column : best));
    const mass = masses.of(label);
    if (this.options.rule === 'readable') return readableSpans(this, columns, mass, from);
    // Without a cap, all that matters of the label's rank is that it is not the first.
    const isUncapped = this.mostListed === this.ids.length - 1;
    if (this.options.rule === 'price' && isUncapped && masses.hasHeavierThan(mass))
      return [mass + 1];
    const above = masses.columnsWith(mass).filter((column) => this.order(column, label) < 0);
    if (above.length === 0 && !this.options.allowEmpty) return [];
    // A label that the longest list holds is dropped no sooner than that list beats "anything".
    const step =
      above.length >= this.mostListed
        ? this.firstListedStep()
        : this.options.rule === 'price'
          ? mass + 1
          : firstStepSatisfiedBy(this.listing(above).mass, masses.total);
    return step <= LAST_STEP ? [step] : [];
  }

  covers({ nodes }: Selection, column: number): boolean {
    return nodes[0] === ANYTHING_NODE || nodes.includes(column);
  }

  explain({ nodes, size, mass }: Selection): ChosenNode[] {
    return nodes.map((node) => {
      if (node === ANYTHING_NODE) return { identity: ANYTHING, size, mass };
      const id = this.ids[node];
      return { identity: { id, name: this.names[node] }, size: 1, mass: this.masses.of(node) };
    });
  }

  /** A class that adds less than its node costs is in no best list. */
  private mostReadable(step: number): Selection {
    const { masses, mostListed } = this;
    const size = this.ids.length;
    const anything = { nodes: [size === 1 ? 0 : ANYTHING_NODE], size, mass: masses.total };
    if (step === 0 || size === 1) return anything;
    const ranked = this.ranked(
      masses.columnsWith(Math.min(COST_OF_A_NODE * step, masses.greatest)),
    );
    let best = { count: 0, mass: anything.mass, cost: readingCost(size, 1) };
    for (let count = 1, mass = 0; count <= Math.min(mostListed, ranked.length); count++) {
      mass += masses.of(ranked[count - 1]);
      const list = { count, mass, cost: readingCost(count, count) };
      if (readsBetter(list, best, step)) best = list;
    }
    return best.count === 0 ? anything : this.listing(ranked.slice(0, best.count));
  }

  private listing(nodes: number[]): Selection {
    const mass = nodes.reduce((sum, column) => sum + this.masses.of(column), 0);
    return { nodes, size: nodes.length, mass };
  }

  /** Negative if `column` comes first: the heavier, or of two alike the earlier. */
  private order(column: number, other: number): number {
    return this.masses.of(other) - this.masses.of(column) || column - other;
  }

  private bestColumn(): number {
    return this.masses.columnsWith(this.masses.greatest).reduce((a, b) => Math.min(a, b));
  }

  private ranked(columns: number[]): number[] {
    return columns.length < 2 ? columns : columns.sort((a, b) => this.order(a, b));
  }

  private enoughFor(step: number): number[] {
    const { masses } = this;
    const need = massNeededAt(step, masses.total);
    // The classes lighter than this cannot make up what may be left out, so none is needed.
    const columns = this.ranked(masses.columnsWith((masses.total - need) / this.ids.length));
    let count = 0;
    for (let mass = 0; mass < need; count++) mass += masses.of(columns[count]);
    return columns.slice(0, count);
  }

  /** The first step at which the longest list beats "anything". */
  private firstListedStep(): number {
    const { total } = this.masses;
    const listed = this.masses.sumOfHeaviest(this.mostListed);
    return this.options.rule === 'price'
      ? Math.floor((total - listed) / (this.ids.length - this.mostListed)) + 1
      : firstStepSatisfiedBy(listed, total);
  }
}
