import { oncePer, type CompiledDag } from '@hedgeset/dag';
import { sum } from '@hedgeset/stats';
import type { List } from './head';
import { LinkWalk, RANKS_LINKED, type Links } from './links';

/** An ancestor of up to this many classes is near; of up to the next, further; the rest are far. */
const [NEAR, FURTHER] = [16, 128];
/** One and two steps along the links, three distances in the hierarchy, and every class alike. */
export const KERNEL_COUNT = 6;
/** Even a weak listed class says where to look. */
const SCORE_POWER = 0.3;
/** Added to each class's degree, as a share of the mean. */
const DEGREE_FLOOR = 0.3;
/** Far more than rounding can take from a sum. */
const ROUNDING = 1e-9;

/** Each kernel by column, with 0 for a listed class, and what it must be multiplied by to sum to 1. */
export interface Kernels {
  readonly values: readonly Float64Array[];
  readonly scales: readonly number[];
}

/** Where the truth may be when it is not listed: several guesses, each a distribution over the other classes. */
export class TailKernels {
  private readonly walk: LinkWalk;
  private readonly rarity: Float64Array;
  /** By class: the total and the greatest of what one step from it gives, times rarity. */
  private readonly onward: { total: Float64Array; most: Float64Array };
  private readonly values: Float64Array[];
  /** Three entries a slot, one for each distance. */
  private readonly changes: Float64Array;

  constructor(
    links: Links,
    private readonly dag: CompiledDag | undefined,
  ) {
    const { degrees } = (this.walk = new LinkWalk(links));
    const floor = (DEGREE_FLOOR * sum(degrees)) / links.length || 1;
    // A class that is in many lists would have been in this one too.
    this.rarity = degrees.map((degree) => 1 / (degree + floor));
    this.onward = this.walk.gains(this.rarity);
    [this.changes, ...this.values] = scratchFor(links.length);
  }

  /** The arrays are used again by the next call, on any model. A kernel that reaches no other class is uniform. */
  of(list: List): Kernels {
    const { rarity, values } = this;
    const [oneStep, twoSteps, near, further, far, alike] = values;
    this.writeOneStep(list, oneStep);
    this.walk.step(oneStep, twoSteps.fill(0));
    this.writeRelatives(list, near, further, far);
    alike.fill(1);
    for (const kernel of values) for (const column of list.columns) kernel[column] = 0;
    // Each sum is in column order, which stored models depend on to the last bit.
    let [a, b, c, d, e] = [0, 0, 0, 0, 0];
    for (let column = 0; column < rarity.length; column++) {
      a += oneStep[column] *= rarity[column];
      b += twoSteps[column] *= rarity[column];
      c += near[column];
      d += further[column];
      e += far[column];
    }
    const others = rarity.length - list.columns.length;
    const scales = [a, b, c, d, e, others].map((total, part) => {
      if (total === 0) values[part].set(alike);
      return 1 / (total || others);
    });
    return { values, scales };
  }

  /** For each kernel, a share that no class exceeds but by rounding. It takes only the first step. */
  ceilings(list: List): number[] {
    const { rarity, onward, walk } = this;
    const [oneStep] = this.values;
    this.writeOneStep(list, oneStep);
    let [oneTotal, oneMost, twoTotal, twoMost, twoListed] = [0, 0, 0, 0, 0];
    for (const column of list.columns) twoListed += walk.arriving(oneStep, column) * rarity[column];
    for (const column of list.columns) {
      twoTotal += oneStep[column] * onward.total[column];
      twoMost += oneStep[column] * onward.most[column];
      oneStep[column] = 0;
    }
    for (let column = 0; column < rarity.length; column++) {
      const mass = oneStep[column];
      const value = mass * rarity[column];
      oneTotal += value;
      if (value > oneMost) oneMost = value;
      twoTotal += mass * onward.total[column];
      twoMost += mass * onward.most[column];
    }
    const share = (most: number, total: number): number => (total > most ? most / total : 1);
    // An ancestor spreads its weight evenly over its unlisted classes.
    const spreadOver = (classes: number): number =>
      share(1, Math.min(classes, rarity.length) - list.columns.length);
    const ancestors = [1, NEAR + 1, FURTHER + 1].map((least) => (this.dag ? least : Infinity));
    return [
      share(oneMost, oneTotal),
      share(twoMost, twoTotal * (1 - ROUNDING) - twoListed),
      ...[...ancestors, Infinity].map(spreadOver),
    ];
  }

  private writeOneStep(list: List, into: Float64Array): void {
    into.fill(0);
    for (const [column, weight] of weightsOf(list)) this.walk.stepFrom(column, weight, into);
  }

  /** Each ancestor of a listed class shares that class's weight among all below it. */
  private writeRelatives(list: List, ...bands: Float64Array[]): void {
    const { dag, changes } = this;
    if (dag === undefined) return bands.forEach((kernel) => kernel.fill(1));
    const { size, slots, slotOfLeaf } = dag;
    const ancestors = knownAncestors(dag);
    changes.fill(0);
    for (const [column, weight] of weightsOf(list)) {
      for (const node of (ancestors[column] ??= ancestorsOf(dag, column))) {
        const band = Number(size[node] > NEAR) + Number(size[node] > FURTHER);
        // Whole numbers, so that the running sums return to exactly 0.
        const share = Math.round((1e9 * weight) / size[node]);
        const ranges = slots[node];
        for (let i = 0; i < ranges.length; i += 2) {
          changes[3 * ranges[i] + band] += share;
          changes[3 * ranges[i + 1] + band] -= share;
        }
      }
    }
    for (let at = 3; at < changes.length; at++) changes[at] += changes[at - 3];
    const [near, further, far] = bands;
    for (let column = 0; column < near.length; column++) {
      const at = 3 * slotOfLeaf[column];
      near[column] = changes[at];
      further[column] = changes[at + 1];
      far[column] = changes[at + 2];
    }
  }
}

/** The best few classes with their weights, in column order. */
function weightsOf({ columns, scores }: List): [number, number][] {
  return columns
    .slice(0, RANKS_LINKED)
    .map((column, rank): [number, number] => [column, scores[rank] ** SCORE_POWER])
    .sort((a, b) => a[0] - b[0]);
}

let scratch = new Float64Array(0);

/** Room for the changes and each kernel. Models take turns with it, so it stays in the processor's cache. */
function scratchFor(count: number): Float64Array[] {
  const start = 3 * (count + 1);
  const end = (part: number): number => start + part * count;
  if (scratch.length < end(KERNEL_COUNT)) scratch = new Float64Array(end(KERNEL_COUNT));
  const kernels = Array.from({ length: KERNEL_COUNT }, (_, part) =>
    scratch.subarray(end(part), end(part + 1)),
  );
  return [scratch.subarray(0, start), ...kernels];
}

/** By column, as they are needed. */
const knownAncestors = oncePer<CompiledDag, (readonly number[])[]>(() => []);

function ancestorsOf(dag: CompiledDag, column: number): number[] {
  const reached = new Set(dag.parents[dag.slotNode[dag.slotOfLeaf[column]]]);
  for (const node of reached) for (const parent of dag.parents[node]) reached.add(parent);
  return [...reached];
}
