import { compileDag, prefixNode, type CompiledDag, type NodeIdentity } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import type { RowScores } from '../row-scores';
import { toUnits } from '../units';
import type { DagBinding } from './dag-optimiser';

const MOST_LEAVES = 1_000_000;

/**
 * Digits scored by position, without listing every number.
 *
 * Sibling prefixes differ only by a factor, so a best set uses a digit only if it also uses every
 * likelier sibling. With m nodes, the ranks (from 0) along a prefix therefore sum to less than m.
 * The tree of such ranks is the same for every row, and small: 84 numbers for 6 digits and m = 4.
 * Under each prefix, the digits that cannot be used are one lump.
 */
export class DigitRankBinding implements DagBinding {
  readonly dag: CompiledDag;
  /** By node: how many digits it fixes, and the rank of the last. A lump has its first rank. */
  private readonly known: Uint8Array;
  private readonly rank: Uint8Array;
  private readonly probability: Float64Array;
  /** By position and rank: the digit, its probability, and that of it and all later ranks. */
  private readonly digitAt: Uint8Array;
  private readonly share: Float64Array;
  private readonly shareFrom: Float64Array;

  constructor(
    private readonly length: number,
    maxNodes: number,
  ) {
    const dag = (this.dag = rankTree(length, maxNodes));
    this.known = new Uint8Array(dag.nodeCount);
    this.rank = new Uint8Array(dag.nodeCount);
    dag.children.forEach((below, node) =>
      below.forEach((child, rank) => {
        this.known[child] = this.known[node] + 1;
        this.rank[child] = rank;
      }),
    );
    this.probability = new Float64Array(dag.nodeCount).fill(1);
    this.digitAt = new Uint8Array(10 * length);
    this.share = new Float64Array(10 * length);
    this.shareFrom = new Float64Array(10 * length);
  }

  writeMasses(scores: RowScores, masses: Float64Array): void {
    const { dag, probability } = this;
    this.rankDigits(scores.values);
    for (let node = 1; node < dag.nodeCount; node++) {
      const parent = dag.treeParent[node];
      const place = 10 * this.known[parent] + this.rank[node];
      const isLump = !dag.pickable[node];
      probability[node] = probability[parent] * (isLump ? this.shareFrom : this.share)[place];
      if (dag.subtreeEnd[node] > node + 1) continue;
      const mass = toUnits(probability[node]);
      // Rounding must not make a lump denser than the best number beside it.
      masses[dag.ownFrom[node]] = isLump
        ? Math.min(mass, dag.size[node] * masses[dag.ownFrom[parent]])
        : mass;
    }
  }

  slotOf(column: number): number {
    const { children, ownFrom } = this.dag;
    let node = 0;
    for (let position = 0; children[node].length > 0; position++) {
      const digit = Math.floor(column / 10 ** (this.length - position - 1)) % 10;
      const rank = this.digitAt.indexOf(digit, 10 * position) - 10 * position;
      node = children[node][Math.min(rank, children[node].length - 1)];
    }
    return ownFrom[node];
  }

  identify(node: number): NodeIdentity {
    let prefix = 0;
    for (let at = node, scale = 1; at > 0; at = this.dag.treeParent[at], scale *= 10) {
      prefix += scale * this.digitAt[10 * (this.known[at] - 1) + this.rank[at]];
    }
    return prefixNode(this.length, prefix, this.known[node]);
  }

  private rankDigits(values: ArrayLike<number>): void {
    const { digitAt, share, shareFrom } = this;
    for (let start = 0; start < share.length; start += 10) {
      for (let digit = 0; digit < 10; digit++) {
        let place = start + digit;
        for (; place > start && share[place - 1] < values[start + digit]; place--) {
          share[place] = share[place - 1];
          digitAt[place] = digitAt[place - 1];
        }
        share[place] = values[start + digit];
        digitAt[place] = digit;
      }
      for (let place = start + 9, sum = 0; place >= start; place--) {
        shareFrom[place] = sum += share[place];
      }
    }
  }
}

function rankTree(length: number, maxNodes: number): CompiledDag {
  const lumps = new Map<number, number>();
  // Inner nodes are numbered after the leaves, whose count is not yet known: -1 is the first.
  const inner: number[][] = [];
  let leafCount = 0;
  const grow = (digitsLeft: number, spareNodes: number): number => {
    if (leafCount > MOST_LEAVES) {
      throw new InputError(
        'limit_exceeded',
        `${maxNodes} nodes over ${length} digits are too many sets to search; allow fewer nodes.`,
      );
    }
    if (digitsLeft === 0) return leafCount++;
    const usable = Math.min(10, spareNodes + 1);
    const below = Array.from({ length: usable }, (_, rank) =>
      grow(digitsLeft - 1, spareNodes - rank),
    );
    if (usable < 10) {
      lumps.set(leafCount, (10 - usable) * 10 ** (digitsLeft - 1));
      below.push(leafCount++);
    }
    return -inner.push(below);
  };
  const root = grow(length, maxNodes - 1);
  const numbered = (node: number): number => (node < 0 ? leafCount - node - 1 : node);
  const children = [
    ...Array.from({ length: leafCount }, () => []),
    ...inner.map((below) => below.map(numbered)),
  ];
  return compileDag({ leafCount, children, root: numbered(root) }, lumps);
}
