import { worthAt } from '../path';
import type { RowScores } from '../row-scores';
import type { ChosenNode, RowSolver, Selection, SetOptions } from '../row-solver';
import { LAST_STEP } from '../units';
import { mostNodesWorthReading, readableSpans, readingCost, readsBetter } from './reading-cost';

/** A set that the price rule chose. No set of at most `budget` nodes is worth more at its price. */
interface Found extends Selection {
  readonly budget: number;
  readonly price: number;
  readonly worth: number;
  readonly cost: number;
  readonly by: RowSolver;
}

/** In units, more than rounding can take from a bound. A set that may come this near is looked for. */
const ROUNDING = 2;

/**
 * The readable rule, on any space that has a solver for the price rule.
 *
 * The logarithm is concave, so a best set of k nodes and size s is also the price rule's best of k
 * nodes at the price `step / s`. Each such solve gives a real set, and a line that no set of as few
 * nodes can rise above. The search solves where the lines leave the most room, until they leave none.
 * What it has found serves every later step of the same row, and must change no answer: calibration
 * asks for many steps, and prediction for one. So near ties are searched out too.
 */
export class ReadableSolver implements RowSolver {
  /** By budget, less one. Each is made, and given the row, when it is first needed. */
  private readonly solvers: RowSolver[] = [];
  private readonly isLoaded: boolean[] = [];
  private readonly mostNodes: number;
  private scores!: RowScores;
  /** "Anything", the smallest set, and then the others. */
  private found: Found[] = [];

  constructor(
    classes: number,
    maxNodes: number,
    private readonly priceSolver: (options: SetOptions) => RowSolver,
  ) {
    this.mostNodes = mostNodesWorthReading(classes, maxNodes);
  }

  load(scores: RowScores): void {
    this.scores = scores;
    this.isLoaded.fill(false);
    const solver = this.solverFor(1);
    const [anything, smallest] = [solver.solve(0), solver.solve(LAST_STEP)];
    // No class has more mass than those of the smallest set, however many nodes there are.
    const greatest = Math.ceil(smallest.mass / smallest.size);
    this.found = [
      this.rated(anything, solver, 0, Infinity),
      this.rated(smallest, solver, greatest, Infinity),
    ];
  }

  solve(step: number): Selection {
    if (step === 0) return this.found[0];
    const valueOf = ({ mass, cost }: Found): number => mass - step * cost;
    const better = (a: Found, b: Found): Found => (readsBetter(b, a, step) ? b : a);
    let best = this.found.reduce(better);
    for (let budget = this.mostNodes; budget > 0; budget--) {
      for (let price; (price = this.priceToTry(step, budget, valueOf(best)));) {
        const solver = this.solverFor(budget);
        const next = this.rated(solver.solve(price), solver, price, budget);
        this.found.push(next);
        best = better(best, next);
      }
    }
    return best;
  }

  missedSpans(columns: readonly number[], from = 0): number[] {
    const solver = this.solverFor(1);
    const mass = columns.reduce((most, column) => Math.max(most, solver.massOf?.(column) ?? 0), 0);
    return readableSpans(this, columns, mass, from);
  }

  covers(selection: Selection, column: number): boolean {
    return (selection as Found).by.covers(selection, column);
  }

  explain(selection: Selection): ChosenNode[] {
    return (selection as Found).by.explain(selection);
  }

  /** The price that tests the size at which a set of exactly `nodes` could beat `value` by the most; 0 if none could. */
  private priceToTry(step: number, nodes: number, value: number): number {
    const [anything, smallest] = this.found;
    // On a line of pieces the smallest set is a whole piece, and none may be smaller.
    const leastSize = Math.max(nodes, smallest.size);
    let [bestPrice, mostValue] = [0, value - ROUNDING];
    if (anything.mass - step * readingCost(leastSize, nodes) <= mostValue) return 0;
    const lines = this.found.filter(({ budget }) => budget >= nodes);
    const isNew = (price: number): boolean =>
      !lines.some((line) => line.price === price && isExactFor(line, nodes));
    for (const size of cornersUnder(lines, leastSize, anything.size)) {
      const mass = lines.reduce((least, line) => Math.min(least, heightOf(line, size)), Infinity);
      const cost = readingCost(size, nodes);
      const bound = mass - step * cost;
      if (bound <= mostValue) continue;
      if (this.found.some((set) => set.mass >= mass && set.cost <= cost)) continue;
      // Prices are whole, so it takes those on both sides to rule a size out.
      const price = [Math.floor(step / size), Math.ceil(step / size)]
        .map((each) => Math.min(smallest.price, Math.max(1, each)))
        .find(isNew);
      if (price !== undefined) [bestPrice, mostValue] = [price, bound];
    }
    return bestPrice;
  }

  private rated(set: Selection, by: RowSolver, price: number, budget: number): Found {
    const { nodes, size, mass } = set;
    const cost = readingCost(size, by.explain(set).length);
    return { nodes, size, mass, budget, price, worth: Math.max(0, worthAt(price, set)), cost, by };
  }

  private solverFor(budget: number): RowSolver {
    const options = { rule: 'price', maxNodes: budget, allowEmpty: false } as const;
    const solver = (this.solvers[budget - 1] ??= this.priceSolver(options));
    if (!this.isLoaded[budget - 1]) solver.load(this.scores);
    this.isLoaded[budget - 1] = true;
    return solver;
  }
}

const heightOf = ({ worth, price }: Found, size: number): number => worth + price * size;

/** Then solving at its price again would tell nothing new. */
const isExactFor = ({ budget }: Found, nodes: number): boolean =>
  budget === nodes || budget === Infinity;

/**
 * The whole sizes next to each corner of the lines' lower envelope, and its ends. Along one line the
 * rule's value is convex in the size, so it is greatest at one of these.
 */
function cornersUnder(lines: Found[], leastSize: number, mostSize: number): number[] {
  const crossing = (steep: Found, flat: Found): number =>
    (flat.worth - steep.worth) / (steep.price - flat.price);
  const envelope: Found[] = [];
  for (const line of lines.sort((a, b) => b.price - a.price || a.worth - b.worth)) {
    if (line.price === envelope.at(-1)?.price) continue;
    while (
      envelope.length > 1 &&
      crossing(envelope.at(-2)!, line) <= crossing(envelope.at(-2)!, envelope.at(-1)!)
    )
      envelope.pop();
    envelope.push(line);
  }
  const corners = envelope.slice(1).map((line, i) => crossing(envelope[i], line));
  const beside = corners.flatMap((size) => [Math.floor(size), Math.ceil(size)]);
  return [leastSize, mostSize, ...beside.filter((size) => size > leastSize && size < mostSize)];
}
