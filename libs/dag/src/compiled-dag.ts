import { NO_NODES, parentsOf, type RootedGraph } from './label-graph';
import { oncePer } from './once-per';
import { sumOverRanges, unionOfRanges, type Ranges } from './ranges';

/**
 * A DAG laid out for the solvers. Nodes are numbered depth-first along a spanning tree, with the
 * root as 0, and leaves fill *slots* in the same order. A node *owns* the run of slots in its
 * subtree, and *borrows* the other slots below it. In a tree nothing is borrowed.
 */
export interface CompiledDag {
  readonly nodeCount: number;
  /** The node's number in the graph that was compiled. */
  readonly source: Int32Array;
  readonly children: readonly (readonly number[])[];
  readonly parents: readonly (readonly number[])[];
  readonly treeParent: Int32Array;
  /** The first node after this one's subtree. */
  readonly subtreeEnd: Int32Array;
  readonly ownFrom: Int32Array;
  readonly ownTo: Int32Array;
  /** Every slot below the node, owned or borrowed. */
  readonly slots: readonly Ranges[];
  readonly size: Float64Array;
  /** 0 where a child covers just as much, and for a leaf that stands for several labels. */
  readonly pickable: Uint8Array;
  /** The most specific node that covers everything. */
  readonly topNode: number;
  readonly borrows: Uint8Array;
  readonly slotCount: number;
  readonly slotNode: Int32Array;
  readonly slotOfLeaf: Int32Array;
  readonly sizeBefore: Float64Array;
  /** By slot; nothing for a slot that no node borrows. */
  readonly sharedRegion: readonly (SharedRegion | undefined)[];
}

/** Slots below a node with several parents, down to the next such nodes. It is borrowed whole. */
export interface SharedRegion {
  /** The node with several parents. */
  readonly top: number;
  readonly slots: Ranges;
  readonly borrowers: readonly number[];
}

/** Leaves that only count towards their ancestors, and how many labels each stands for. */
export type Lumps = ReadonlyMap<number, number>;

/** A space's own graph is compiled once, for every solver and model. */
export const dagOf = oncePer((graph: RootedGraph) => compileDag(graph));

export function compileDag(graph: RootedGraph, lumps: Lumps = new Map()): CompiledDag {
  const contracted = withoutOnlyChildren(graph);
  const parents = parentsOf(contracted.children);
  const owners = new Int32Array(parents.length);
  parents.forEach((above, node) => (owners[node] = above.length > 0 ? above[0] : -1));
  const draft = layOut(contracted, owners, lumps);
  if (!draft.borrows.includes(1)) return completed(draft, lumps);

  // The smallest parent as owner leaves the least to borrow, but sizes need a layout first.
  const sizes = new Float64Array(owners.length);
  draft.source.forEach((node, position) => (sizes[node] = draft.size[position]));
  parents.forEach((above, node) => {
    for (const parent of above) if (sizes[parent] < sizes[owners[node]]) owners[node] = parent;
  });
  return completed(layOut(contracted, owners, lumps), lumps);
}

/** Puts an only child in its parent's place, and orders children by their first leaf. */
function withoutOnlyChildren(graph: RootedGraph): RootedGraph {
  const children = graph.children.map(() => NO_NODES);
  const standIn = new Int32Array(children.length).fill(-1);
  const firstLeaf = standIn.map((_, node) => node);
  const inOrder = (a: number, b: number): number => firstLeaf[a] - firstLeaf[b] || a - b;
  const visit = (node: number): number => {
    if (standIn[node] >= 0) return standIn[node];
    if (node < graph.leafCount) return node;
    let below = graph.children[node].map(visit);
    if (below.some((child, i) => i > 0 && inOrder(below[i - 1], child) >= 0))
      below = [...new Set(below)].sort(inOrder);
    if (below.length === 1) return (standIn[node] = below[0]);
    children[node] = below;
    firstLeaf[node] = firstLeaf[below[0]];
    return (standIn[node] = node);
  };
  return { leafCount: graph.leafCount, root: visit(graph.root), children };
}

type Layout = SpanningTree &
  Pick<CompiledDag, 'children' | 'slots' | 'size' | 'borrows' | 'slotOfLeaf' | 'sizeBefore'>;

function layOut(graph: RootedGraph, owners: Int32Array, lumps: Lumps): Layout {
  const tree = spanningTree(graph, owners);
  const { source, slotNode, treeParent, ownFrom, ownTo } = tree;
  const nodeCount = source.length;
  const position = new Int32Array(owners.length);
  for (let node = 0; node < nodeCount; node++) position[source[node]] = node;
  const positionOf = (node: number): number => position[node];
  const children: (readonly number[])[] = [];
  for (let node = 0; node < nodeCount; node++) {
    const below = graph.children[source[node]];
    children.push(below.length === 0 ? NO_NODES : below.map(positionOf));
  }

  const sizeBefore = new Float64Array(slotNode.length + 1);
  const slotOfLeaf = new Int32Array(slotNode.length);
  for (let slot = 0; slot < slotNode.length; slot++) {
    const leaf = source[slotNode[slot]];
    sizeBefore[slot + 1] = sizeBefore[slot] + (lumps.get(leaf) ?? 1);
    slotOfLeaf[leaf] = slot;
  }

  const slots = new Array<Ranges>(nodeCount);
  const size = new Float64Array(nodeCount);
  const borrows = new Uint8Array(nodeCount);
  const visit = (node: number): void => {
    let union: Ranges = ownFrom[node] < ownTo[node] ? [ownFrom[node], ownTo[node]] : [];
    for (const child of children[node]) {
      if (slots[child] === undefined) visit(child);
      if (borrows[child] || treeParent[child] !== node) union = unionOfRanges(union, slots[child]);
    }
    slots[node] = union;
    size[node] = sumOverRanges(union, sizeBefore);
    borrows[node] = Number(size[node] > sizeBefore[ownTo[node]] - sizeBefore[ownFrom[node]]);
  };
  visit(0);
  return { ...tree, children, slots, size, borrows, slotOfLeaf, sizeBefore };
}

function completed(layout: Layout, lumps: Lumps): CompiledDag {
  const { source, children, size } = layout;
  const pickable = new Uint8Array(source.length).fill(1);
  children.forEach((below, node) => {
    if (lumps.has(source[node])) pickable[node] = 0;
    for (const child of below) if (size[child] >= size[node]) pickable[node] = 0;
  });
  const parents = parentsOf(children);
  return {
    ...layout,
    sharedRegion: sharedRegions(layout, parents),
    nodeCount: source.length,
    parents,
    pickable,
    topNode: size.findIndex((covered, node) => covered === size[0] && pickable[node] === 1),
    slotCount: layout.slotNode.length,
  };
}

type SpanningTree = Pick<
  CompiledDag,
  'source' | 'treeParent' | 'subtreeEnd' | 'ownFrom' | 'ownTo' | 'slotNode'
>;

function spanningTree(graph: RootedGraph, owners: Int32Array): SpanningTree {
  const source: number[] = [];
  const slotNode: number[] = [];
  const [treeParent, subtreeEnd, ownFrom, ownTo] = [0, 0, 0, 0].map(
    () => new Int32Array(owners.length),
  );
  const visit = (node: number, parentPosition: number): void => {
    const position = source.push(node) - 1;
    treeParent[position] = parentPosition;
    ownFrom[position] = slotNode.length;
    if (node < graph.leafCount) slotNode.push(position);
    for (const child of graph.children[node]) if (owners[child] === node) visit(child, position);
    subtreeEnd[position] = source.length;
    ownTo[position] = slotNode.length;
  };
  visit(graph.root, -1);
  return {
    source: Int32Array.from(source),
    slotNode: Int32Array.from(slotNode),
    treeParent,
    subtreeEnd,
    ownFrom,
    ownTo,
  };
}

function sharedRegions(
  { treeParent, subtreeEnd, slotNode }: SpanningTree,
  parents: readonly (readonly number[])[],
): (SharedRegion | undefined)[] {
  const regionOf: ({ top: number; slots: number[]; borrowers: number[] } | undefined)[] = [];
  parents.forEach((above, top) => {
    if (above.length < 2) return void regionOf.push(regionOf[treeParent[top]]);
    const ancestors = new Set(above);
    for (const ancestor of ancestors) for (const parent of parents[ancestor]) ancestors.add(parent);
    const borrowers = [...ancestors].filter((node) => top < node || top >= subtreeEnd[node]);
    regionOf.push({ top, slots: [], borrowers: borrowers.sort((a, b) => a - b) });
  });
  return Array.from(slotNode, (leaf, slot) => {
    const region = regionOf[leaf];
    if (region?.slots.at(-1) === slot) region.slots[region.slots.length - 1]++;
    else region?.slots.push(slot, slot + 1);
    return region;
  });
}
