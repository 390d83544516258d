import { LAST_STEP, toUnits, UNIT, type RowScores, type SetOptions } from '@hedgeset/solver';

/** The probabilities of a few listed classes. Those of the others, the tail, are dear to work out. */
export interface Head {
  readonly kind: 'head';
  readonly columns: readonly number[];
  readonly values: readonly number[];
  /** True only if every other class has less than this mass, in units. */
  tailIsBelow(mass: number): boolean;
  withTail(): RowScores;
}

/** No row's masses sum to more, with all their rounding. */
const MOST_TOTAL = UNIT * (1 + 1e-6);

/**
 * Tells when an exact solver's answer is the same for every tail that fits a head, even one of zeros.
 * Each class must be a node of its own.
 */
export class HeadBounds {
  constructor(private readonly options: SetOptions) {}

  fixSet(head: Head, step: number): boolean {
    const masses = rankedMasses(head);
    if (this.options.rule === 'mass') return this.reach(head, masses, LAST_STEP - step);
    // Any set but a single class costs at least the logarithm of 2.
    if (this.options.rule === 'readable')
      return masses[0] > MOST_TOTAL - step * Math.LN2 && head.tailIsBelow(masses[0]);
    // A set gains at most this over the best m classes, and loses more by any class of the tail.
    let gain = 0;
    for (const mass of masses.slice(this.options.maxNodes)) gain += Math.max(0, mass - step);
    // If no class pays, the set is the best one.
    return head.tailIsBelow(Math.min(step - gain, masses[0]));
  }

  /** Whether the truth is covered or missed alike at every step from `from` on. */
  fixSpans(head: Head, truth: readonly number[], from: number): boolean {
    const { rule, maxNodes } = this.options;
    const masses = rankedMasses(head);
    const label =
      truth.length === 1 ? toUnits(head.values[head.columns.indexOf(truth[0])] ?? 0) : 0;
    // While all the other classes together fall short, the label is in the set.
    if (rule === 'mass')
      return this.reach(head, masses, Math.min(LAST_STEP - from, MOST_TOTAL - label));
    // Alone, a label with over half of the mass beats any set without it.
    if (rule === 'readable') return 2 * label > MOST_TOTAL || this.fixSet(head, from);

    // Fewer than m parts of the rest can each weigh as much as the label. So up to its own price,
    // it beats a node of any set without it; and above that, the set is the classes that pay.
    let [parts, lighter] = [-1, MOST_TOTAL];
    for (const mass of masses) if (mass >= label) [parts, lighter] = [parts + 1, lighter - mass];
    if (label > 0 && parts + lighter / label < maxNodes)
      return label < masses[0] || head.tailIsBelow(label);
    return this.fixSet(head, from);
  }

  /** Whether the few best classes reach the mass, each heavier than all after it. */
  private reach(head: Head, masses: readonly number[], need: number): boolean {
    const most = Math.min(masses.length, this.options.maxNodes);
    for (let rank = 0; rank < most && masses[rank] !== masses[rank + 1]; rank++)
      if ((need -= masses[rank]) <= 0) return head.tailIsBelow(masses[rank]);
    return false;
  }
}

function rankedMasses({ values }: Head): number[] {
  return values.map(toUnits).sort((a, b) => b - a);
}
