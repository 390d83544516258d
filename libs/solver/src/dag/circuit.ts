import type { CompiledDag } from '@hedgeset/dag';
import { eliminationOrder, type Elimination } from './elimination-order';

/** Leaves with the same parents, none of which is covered: any few of them may be picked. */
export interface Bag {
  readonly kind: 'bag';
  readonly slots: readonly number[];
}

/** Whether one inner node is covered. */
export interface Choice {
  readonly kind: 'choice';
  readonly options: readonly Term[];
}

/** Nodes that are picked, how many leaves are covered, and what is still open, independently. */
export interface Term {
  readonly picks: readonly number[];
  readonly size: number;
  readonly parts: readonly (Bag | Choice)[];
}

const MOST_PARTS_PER_NODE = 20;
const PARTS_FOR_ANY_DAG = 20_000;

interface Bucket extends Elimination {
  /** Inner nodes and bags whose own variables are all set once this one is. */
  readonly nodes: number[];
  readonly bags: { bag: Bag; parents: readonly number[]; size: number }[];
  readonly below: Bucket[];
  readonly built: Map<number, Term | undefined>;
}

/**
 * Compiles variable elimination over "is this inner node covered?" into a circuit, once for all rows.
 * It holds every set of at most `maxNodes` nodes, as nested choices that count each leaf once.
 * For a tree the circuit is the tree. Returns nothing for a DAG that is too far from one.
 */
export function compileCircuit(dag: CompiledDag, maxNodes: number): Term | undefined {
  const { parents } = dag;
  const inner = [...dag.children.keys()].filter((node) => dag.children[node].length > 0);
  const bags = bagsOf(dag);
  if (inner.length === 0) return { picks: [], size: 0, parts: [bags[0].bag] };
  const scopeOf = (node: number): number[] => [node, ...parents[node]];
  const order = eliminationOrder(inner, [...inner.map(scopeOf), ...bags.map((b) => b.parents)]);
  if (order === undefined) return undefined;

  const turn = new Map(order.map(({ variable }, index) => [variable, index]));
  const buckets = order.map((e): Bucket => ({
    ...e,
    nodes: [],
    bags: [],
    below: [],
    built: new Map(),
  }));
  const bucketOf = (scope: readonly number[]): Bucket =>
    buckets[Math.min(...scope.map((variable) => turn.get(variable)!))];
  for (const node of inner) bucketOf(scopeOf(node)).nodes.push(node);
  for (const bag of bags) bucketOf(bag.parents).bags.push(bag);
  for (const bucket of buckets.slice(0, -1)) bucketOf(bucket.context).below.push(bucket);

  const covered = new Uint8Array(dag.nodeCount);
  const anyCovered = (nodes: readonly number[]): boolean => nodes.some((node) => covered[node]);
  const mostWork = PARTS_FOR_ANY_DAG + MOST_PARTS_PER_NODE * dag.nodeCount;
  let work = 0;

  const termFor = (bucket: Bucket): Term | undefined => {
    const term = { picks: [] as number[], size: 0, parts: [] as (Bag | Choice)[] };
    for (const node of bucket.nodes) {
      if (anyCovered(parents[node])) {
        if (!covered[node]) return undefined;
      } else if (covered[node]) {
        if (!dag.pickable[node]) return undefined;
        term.picks.push(node);
      }
    }
    for (const { bag, parents: above, size } of bucket.bags) {
      if (anyCovered(above)) term.size += size;
      else term.parts.push(bag);
    }
    for (const below of bucket.below) {
      const rest = build(below);
      if (rest === undefined) return undefined;
      term.picks.push(...rest.picks);
      term.size += rest.size;
      for (const part of rest.parts) term.parts.push(part);
    }
    term.picks.sort((a, b) => a - b);
    return term.picks.length <= maxNodes ? term : undefined;
  };

  const build = (bucket: Bucket): Term | undefined => {
    const key = bucket.context.reduce((bits, variable) => 2 * bits + covered[variable], 0);
    if (bucket.built.has(key) || ++work > mostWork) return bucket.built.get(key);
    const options = [0, 1].flatMap((state) => {
      covered[bucket.variable] = state;
      return termFor(bucket) ?? [];
    });
    const term: Term | undefined =
      options.length < 2
        ? options[0]
        : { picks: [], size: 0, parts: [{ kind: 'choice', options }] };
    bucket.built.set(key, term);
    return term;
  };

  const root = build(buckets[buckets.length - 1]);
  return work > mostWork ? undefined : root;
}

function bagsOf(dag: CompiledDag): Bucket['bags'] {
  const { parents } = dag;
  const slotsByParents = new Map<string, number[]>();
  dag.slotNode.forEach((leaf, slot) => {
    const key = parents[leaf].join();
    if (!slotsByParents.get(key)?.push(slot)) slotsByParents.set(key, [slot]);
  });
  return [...slotsByParents.values()].map((slots) => ({
    bag: { kind: 'bag', slots },
    parents: parents[dag.slotNode[slots[0]]],
    size: slots.reduce((sum, slot) => sum + dag.size[dag.slotNode[slot]], 0),
  }));
}
