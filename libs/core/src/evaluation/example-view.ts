import { classesOf, labelGraph, parentsOf, type HierarchySpace, type Space } from '@hedgeset/dag';
import { describeSet, shortName } from '../describe-set';
import type { PredictionSet } from '../engine';
import type { Example } from '../rows/examples';

/** The part of a hierarchy that leads to a set's nodes and to the truth. */
export interface SketchNode {
  readonly name: string;
  /** Present for a node of the set. */
  readonly chosen?: { readonly size: number; readonly mass: number };
  readonly isTruth: boolean;
  readonly children: SketchNode[];
}

/** All that is needed to draw one row's set. */
export interface ExampleView {
  readonly set: PredictionSet;
  readonly words: string;
  readonly caption?: string;
  readonly truth: string;
  readonly isCovered: boolean;
  readonly sketch?: SketchNode;
  readonly axis?: { readonly from: number; readonly to: number; readonly truth: number };
}

export type Viewer = (example: Example, set: PredictionSet, isCovered: boolean) => ExampleView;

export function viewerFor(space: Space): Viewer {
  const classes = classesOf(space);
  const sketcher = space.kind === 'hierarchy' ? sketcherFor(space) : undefined;
  const first = space.kind === 'years' ? space.from : 0;
  return ({ caption, truth, references }, set, isCovered) => ({
    set,
    words: describeSet(set),
    caption,
    isCovered,
    truth:
      references?.[0] ??
      truth
        .map((column) => shortName({ id: classes.idOf(column), name: classes.nameOf(column) }))
        .join(' or '),
    sketch: sketcher?.(set, truth[0]),
    axis:
      set.nodes[0]?.from === undefined
        ? undefined
        : { from: first, to: first + classes.count - 1, truth: first + truth[0] },
  });
}

const MOST_NODES_SKETCHED = 24;

function sketcherFor(space: HierarchySpace): (set: PredictionSet, truth: number) => SketchNode {
  const graph = labelGraph(space);
  const parents = parentsOf(graph.children);
  const keyOf = ({ id, itself }: { id: string; itself?: true }): string =>
    `${itself ? '=' : ':'}${id}`;
  const nodes = new Map(graph.children.map((_, node) => [keyOf(graph.identify(node)), node]));

  return (set, truth) => {
    const chosen = new Map(
      set.nodes
        .slice(0, MOST_NODES_SKETCHED)
        .map((node) => [nodes.get(keyOf(node)) ?? graph.root, node]),
    );
    const leadsToChosen = (node: number): boolean =>
      chosen.has(node) || parents[node].some(leadsToChosen);
    const below = new Map<number, number[]>([[graph.root, []]]);
    const attach = (node: number): void => {
      if (below.has(node)) return;
      below.set(node, []);
      // Of several parents, one inside the set shows why a class is covered.
      const parent =
        parents[node].find(leadsToChosen) ??
        parents[node].find((other) => below.has(other)) ??
        parents[node][0];
      attach(parent);
      below.get(parent)!.push(node);
    };
    for (const node of [...chosen.keys(), truth]) attach(node);

    const sketch = (node: number): SketchNode => {
      const children = below.get(node)!;
      // A step that neither forks nor matters is skipped.
      if (children.length === 1 && !chosen.has(node)) return sketch(children[0]);
      const { size, mass } = chosen.get(node) ?? {};
      return {
        name: shortName(graph.identify(node)),
        chosen: size === undefined ? undefined : { size, mass: mass! },
        isTruth: node === truth,
        children: children.map(sketch),
      };
    };
    return sketch(graph.root);
  };
}
