import type { CompiledDag } from '@hedgeset/dag';
import type { SlotMasses } from '../dag/slot-masses';

/**
 * One row at one price, cut down to some candidate nodes. Classes below just the same candidates are
 * covered together or not at all, so they merge into one *part*.
 */
export interface SmallProgram {
  /** The candidates, in depth-first order. The lists below hold places in this one. */
  readonly nodes: readonly number[];
  readonly partsBelow: readonly (readonly number[])[];
  /** By part. */
  readonly candidatesAbove: readonly (readonly number[])[];
  /** Those of them on one branch of the spanning tree, of which a best set has at most one. */
  readonly owners: readonly (readonly number[])[];
  readonly worth: readonly number[];
  readonly size: readonly number[];
}

/** Makes small programs, with tables that serve every row. */
export class Merger {
  /** By slot; 0 for a slot below no candidate. */
  private readonly partOf: Int32Array;

  constructor(
    private readonly dag: CompiledDag,
    private readonly masses: SlotMasses,
  ) {
    this.partOf = new Int32Array(dag.slotCount);
  }

  programFor(nodes: readonly number[], price: number): SmallProgram {
    const { dag, partOf } = this;
    // Each candidate splits the parts that it meets. A part's line of splits names its candidates.
    const [splitFrom, splitBy, lastSplit] = [[0], [-1], [0]];
    const reached: number[] = [];
    nodes.forEach((node, candidate) => {
      const ranges = dag.slots[node];
      for (let i = 0; i < ranges.length; i += 2) {
        for (let slot = ranges[i]; slot < ranges[i + 1]; slot++) {
          const part = partOf[slot];
          if (part === 0) reached.push(slot);
          if (splitBy[lastSplit[part]] !== candidate) {
            lastSplit[part] = splitFrom.push(part) - 1;
            splitBy.push(candidate);
            lastSplit.push(0);
          }
          partOf[slot] = lastSplit[part];
        }
      }
    });

    const placeOf = new Int32Array(splitFrom.length).fill(-1);
    const owners: number[][] = [];
    const partsBelow = nodes.map((): number[] => []);
    const [candidatesAbove, worth, size]: [number[][], number[], number[]] = [[], [], []];
    for (const slot of reached) {
      const part = partOf[slot];
      partOf[slot] = 0;
      if (placeOf[part] < 0) {
        const above: number[] = [];
        placeOf[part] = candidatesAbove.push(above) - 1;
        for (let split = part; split > 0; split = splitFrom[split]) {
          above.push(splitBy[split]);
          partsBelow[splitBy[split]].push(placeOf[part]);
        }
        const owns = (node: number): boolean => dag.ownFrom[node] <= slot && slot < dag.ownTo[node];
        owners.push(above.filter((candidate) => owns(nodes[candidate])));
        worth.push(0);
        size.push(0);
      }
      const classes = dag.sizeBefore[slot + 1] - dag.sizeBefore[slot];
      worth[placeOf[part]] += this.masses.values[slot] - price * classes;
      size[placeOf[part]] += classes;
    }
    return { nodes, partsBelow, candidatesAbove, owners, worth, size };
  }
}
