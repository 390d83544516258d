import type { CompiledDag } from '@hedgeset/dag';

/** In units of the usual gap. Scores further down, such as zeros and masks, all count as the last. */
const GAP_KNOTS = [0.4, 1.2, 12];
/** In logarithms of the rank: about the third class, and the twentieth. */
const RANK_KNOTS = [1.1, 3];
const KIN_LEVELS = 4;
const FURTHEST_KIN = 3;
/** Gaps are ranked to this many parts of a unit, so that rounding seldom parts a tie. */
const PARTS = 2 ** 20;

const GAP_FEATURES = GAP_KNOTS.length;
const OWN_FEATURES = GAP_FEATURES + RANK_KNOTS.length + 1;
export const FEATURES = OWN_FEATURES + KIN_LEVELS;
/** By feature: 0 for a gap, 1 for a rank and 2 for kin. */
export const SORT_OF = Array.from(
  { length: FEATURES },
  (_, i) => Number(i >= GAP_FEATURES) + Number(i >= OWN_FEATURES),
);

/**
 * What counts against each class of a row: its gap to the best and its rank, each in three stretches,
 * and the gap of the best of its kin, in families of four sizes. None is negative.
 */
export class RankFeatures {
  /** `FEATURES` for each column. The next row overwrites these two. */
  readonly values: Float64Array;
  /** The columns, best first. */
  readonly order: Int32Array;
  private readonly keys: Float64Array;
  private readonly families: readonly Int32Array[];
  private readonly leastInFamily: Float64Array;

  constructor(
    private readonly count: number,
    private readonly unit: number,
    dag: CompiledDag | undefined,
  ) {
    this.values = new Float64Array(count * FEATURES);
    this.order = new Int32Array(count);
    this.keys = new Float64Array(count);
    this.families = dag ? familiesIn(dag, count) : [];
    this.leastInFamily = new Float64Array(dag?.nodeCount ?? 0);
  }

  load(gaps: Float64Array): void {
    const { count, unit, values, keys } = this;
    const [near, middle, floor] = GAP_KNOTS;
    for (let column = 0, at = 0; column < count; column++, at += FEATURES) {
      const gap = Math.min(gaps[column] / unit, floor);
      values[at] = Math.min(gap, near);
      values[at + 1] = Math.min(gap, middle) - values[at];
      values[at + 2] = Math.max(gap - middle, 0);
      // With the column inside the key, the sort needs no comparator, which is far quicker.
      keys[column] = Math.round(gap * PARTS) * count + column;
    }
    this.writeRanks(keys.sort());
    this.families.forEach((family, level) => this.writeKin(gaps, family, OWN_FEATURES + level));
  }

  /** Classes that tie share their middle rank. */
  private writeRanks(keys: Float64Array): void {
    const { count, values, order } = this;
    const [high, low] = RANK_KNOTS;
    for (let first = 0, end = 0; first < count; first = end) {
      const base = Math.floor(keys[first] / count) * count;
      for (; end < count && keys[end] < base + count; end++) order[end] = keys[end] - base;
      const rank = Math.log((first + end + 1) / 2);
      for (let place = first; place < end; place++) {
        const at = order[place] * FEATURES + GAP_FEATURES;
        values[at] = Math.min(rank, high);
        values[at + 1] = Math.min(rank, low) - values[at];
        values[at + 2] = Math.max(rank - low, 0);
      }
    }
  }

  private writeKin(gaps: Float64Array, family: Int32Array, feature: number): void {
    const { count, unit, values, leastInFamily: least } = this;
    least.fill(FURTHEST_KIN * unit);
    for (let column = 0; column < count; column++)
      if (gaps[column] < least[family[column]]) least[family[column]] = gaps[column];
    for (let column = 0; column < count; column++)
      values[column * FEATURES + feature] = least[family[column]] / unit;
  }
}

/** By level and column, the largest ancestor within that level's size. Sizes suit a tree of any depth. */
function familiesIn(dag: CompiledDag, count: number): Int32Array[] {
  const { treeParent, size, slotNode, slotOfLeaf } = dag;
  return Array.from({ length: KIN_LEVELS }, (_, level) => {
    const most = Math.round(count ** ((level + 1) / (KIN_LEVELS + 1)));
    return Int32Array.from({ length: count }, (_, column) => {
      let node = slotNode[slotOfLeaf[column]];
      while (treeParent[node] >= 0 && size[treeParent[node]] <= most) node = treeParent[node];
      return node;
    });
  });
}
