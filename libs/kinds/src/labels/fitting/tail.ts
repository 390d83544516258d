import { oncePer, type CompiledDag } from '@hedgeset/dag';
import { sum } from '@hedgeset/stats';
import type { List } from './head';
import { LinkWalk, RANKS_LINKED, type Links } from './links';

/** An ancestor of up to this many classes is near; of up to the next, further; the rest are far. */
const ANCESTOR_SIZES = [16, 128];
/** One and two steps along the links, three distances in the hierarchy, and every class alike. */
export const KERNEL_COUNT = 2 + ANCESTOR_SIZES.length + 1 + 1;
/** Even a weak listed class says where to look. */
const SCORE_POWER = 0.3;
/** Added to each class's degree, as a share of the mean. */
const DEGREE_FLOOR = 0.3;

/** Where the truth may be when it is not listed: several guesses, each a distribution over the other classes. */
export class TailKernels {
  private readonly walk: LinkWalk;
  private readonly rarity: Float64Array;
  private readonly listed: Float64Array;
  private readonly changes: Float64Array[];
  private readonly kernels: Float64Array[];

  constructor(
    links: Links,
    private readonly dag: CompiledDag | undefined,
  ) {
    const count = links.length;
    const { degrees } = (this.walk = new LinkWalk(links));
    const floor = (DEGREE_FLOOR * sum(degrees)) / count || 1;
    // A class that is in many lists would have been in this one too.
    this.rarity = degrees.map((degree) => 1 / (degree + floor));
    this.listed = new Float64Array(count);
    this.changes = [0, ...ANCESTOR_SIZES].map(() => new Float64Array(dag ? count + 1 : 0));
    this.kernels = Array.from({ length: KERNEL_COUNT }, () => new Float64Array(count));
  }

  /** The arrays are used again by the next call. A kernel that reaches no other class is uniform. */
  of({ columns, scores }: List): readonly Float64Array[] {
    const { listed, kernels, rarity } = this;
    const [oneStep, twoSteps] = kernels;
    for (const values of [listed, oneStep, twoSteps]) values.fill(0);
    const best = columns.slice(0, RANKS_LINKED);
    best.forEach((column, rank) => (listed[column] = scores[rank] ** SCORE_POWER));
    this.walk.step(listed, oneStep);
    this.walk.step(oneStep, twoSteps);
    for (let column = 0; column < rarity.length; column++) {
      oneStep[column] *= rarity[column];
      twoSteps[column] *= rarity[column];
    }
    this.writeRelatives(best, kernels.slice(2, -1));
    kernels[KERNEL_COUNT - 1].fill(1);
    for (const kernel of kernels) spreadOverOthers(kernel, columns);
    return kernels;
  }

  /** Each ancestor of a listed class shares that class's weight among all below it. */
  private writeRelatives(columns: readonly number[], kernels: readonly Float64Array[]): void {
    const { dag, changes } = this;
    if (dag === undefined) return kernels.forEach((kernel) => kernel.fill(1));
    const ancestors = knownAncestors(dag);
    for (const change of changes) change.fill(0);
    for (const column of columns) {
      for (const node of (ancestors[column] ??= ancestorsOf(dag, column))) {
        const change = changes[ANCESTOR_SIZES.filter((most) => dag.size[node] > most).length];
        // Whole numbers, so that the running sums return to exactly 0.
        const share = Math.round((1e9 * this.listed[column]) / dag.size[node]);
        dag.slots[node].forEach((slot, i) => (change[slot] += i % 2 === 0 ? share : -share));
      }
    }
    changes.forEach((change, band) => {
      const kernel = kernels[band];
      for (let slot = 1; slot < kernel.length; slot++) change[slot] += change[slot - 1];
      for (let column = 0; column < kernel.length; column++)
        kernel[column] = change[dag.slotOfLeaf[column]];
    });
  }
}

/** By column, as they are needed. */
const knownAncestors = oncePer<CompiledDag, (readonly number[])[]>(() => []);

function ancestorsOf(dag: CompiledDag, column: number): number[] {
  const reached = new Set(dag.parents[dag.slotNode[dag.slotOfLeaf[column]]]);
  for (const node of reached) for (const parent of dag.parents[node]) reached.add(parent);
  return [...reached];
}

function spreadOverOthers(kernel: Float64Array, listed: readonly number[]): void {
  for (const column of listed) kernel[column] = 0;
  let total = 0;
  for (let column = 0; column < kernel.length; column++) total += kernel[column];
  if (total === 0) return spreadOverOthers(kernel.fill(1), listed);
  const scale = 1 / total;
  for (let column = 0; column < kernel.length; column++) kernel[column] *= scale;
}
