import { parentsOf, type LabelGraph } from '@hedgeset/dag';
import { shortName } from '../classes/words';
import type { AnySet } from '../engine';
import type { SketchNode } from '../kind';

export type Sketcher = (set: AnySet, truth: readonly number[]) => SketchNode;

const MOST_NODES_SKETCHED = 24;

export function sketcherFor(graph: LabelGraph): Sketcher {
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
    for (const node of [...chosen.keys(), ...truth.slice(0, MOST_NODES_SKETCHED)]) attach(node);

    const sketch = (node: number): SketchNode => {
      const children = below.get(node)!;
      // A step that neither forks nor matters is skipped.
      if (children.length === 1 && !chosen.has(node)) return sketch(children[0]);
      const { size, mass } = chosen.get(node) ?? {};
      return {
        name: shortName(graph.identify(node)),
        chosen: size === undefined ? undefined : { size, mass: mass! },
        isTruth: truth.includes(node),
        children: children.map(sketch),
      };
    };
    return sketch(graph.root);
  };
}
