import { identityOrder, writeMasses, type RowScores, type Weights } from './row-scores';
import { toUnits, UNIT } from './units';

/** More than rounding can add to a mass. */
const ROUNDING_UNITS = 2;
/** More than a row's probabilities can exceed 1 by, even over a million classes. */
const ROUNDING_OF_A_SUM = 1e-9;
const MOST_BY_INSERTION = 64;

/** One row's masses by column. Most questions concern a few heavy classes, so weights become units only as asked. */
export class FlatMasses {
  private readonly masses: Float64Array;
  private readonly columns: Int32Array;
  private scores!: RowScores;
  /** The row, until `masses` holds it. */
  private unwritten: Weights | undefined;
  private sum: number | undefined;

  constructor(count: number) {
    this.masses = new Float64Array(count);
    this.columns = identityOrder(count);
  }

  load(scores: RowScores): void {
    this.scores = scores;
    this.sum = this.unwritten = undefined;
    if (scores.kind === 'weights') this.unwritten = scores;
    else writeMasses(scores, this.columns, this.masses);
  }

  of(column: number): number {
    const row = this.unwritten;
    return row ? toUnits(row.values[column] / row.total) : this.masses[column];
  }

  get total(): number {
    return (this.sum ??= sumOf(this.all()));
  }

  /** In no set order. */
  columnsWith(leastMass: number): number[] {
    const { scores, unwritten: row } = this;
    const candidates = row
      ? columnsReaching(row, (leastMass - ROUNDING_UNITS) / UNIT)
      : scores.kind === 'sparse' && toUnits(scores.rest) < leastMass
        ? scores.columns
        : positionsReaching(this.masses, leastMass);
    return candidates.filter((column) => this.of(column) >= leastMass);
  }

  /** True only where that is known without a search. */
  hasHeavierThan(mass: number): boolean {
    return this.unwritten !== undefined && this.greatest > mass;
  }

  get greatest(): number {
    return this.unwritten ? this.of(this.unwritten.best) : this.sumOfHeaviest(1);
  }

  sumOfHeaviest(count: number): number {
    const masses = this.all();
    if (count === masses.length - 1) {
      let least = Infinity;
      for (let i = 0; i < masses.length; i++) if (masses[i] < least) least = masses[i];
      return this.total - least;
    }
    if (count > MOST_BY_INSERTION) return sumOf(masses.toSorted().subarray(-count));
    // In rising order.
    const heaviest = new Float64Array(count);
    for (let i = 0; i < masses.length; i++) {
      if (masses[i] <= heaviest[0]) continue;
      let place = 0;
      for (; place + 1 < count && heaviest[place + 1] < masses[i]; place++)
        heaviest[place] = heaviest[place + 1];
      heaviest[place] = masses[i];
    }
    return sumOf(heaviest);
  }

  private all(): Float64Array {
    if (this.unwritten) writeMasses(this.unwritten, this.columns, this.masses);
    this.unwritten = undefined;
    return this.masses;
  }
}

function sumOf(masses: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < masses.length; i++) sum += masses[i];
  return sum;
}

function columnsReaching({ values, total, best }: Weights, probability: number): number[] {
  const others = 1 - values[best] / total;
  return others + ROUNDING_OF_A_SUM < probability
    ? [best]
    : positionsReaching(values, probability * total);
}

function positionsReaching(values: Weights['values'], cut: number): number[] {
  const found: number[] = [];
  for (let i = 0; i < values.length; i++) if (values[i] >= cut) found.push(i);
  return found;
}
