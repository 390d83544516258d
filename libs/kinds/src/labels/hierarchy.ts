import {
  dagOf,
  nodeGraphOf,
  hierarchy,
  hierarchyGraph,
  likelyTypos,
  listedClasses,
  nameOf,
  nodeClasses,
  oncePer,
  withClasses,
  type HierarchyDefinition,
  type HierarchySpace,
} from '@hedgeset/dag';
import {
  graphSolver,
  highsIfTangled,
  type Highs,
  type RowSolver,
  type SetOptions,
} from '@hedgeset/solver';
import { costOfSearch } from '../classes/row-cost';
import { shortName } from '../classes/words';
import type { KindDefinition } from '../kind';
import { hierarchyDetail } from './hierarchy-detail';
import { hierarchyGroups, leavesUnder } from './hierarchy-groups';
import { listedKind } from './listed-kind';
import { outlineOf } from './outline';
import { sketcherFor, type Sketcher } from './sketch';

export const HIERARCHY: KindDefinition<HierarchySpace> = {
  name: 'hierarchy',
  fromJSON: (json) => hierarchy(json as unknown as HierarchyDefinition),
  open(given) {
    // A thread is sent a plain copy, whose graph would otherwise be built at every use.
    const space = hierarchy(given);
    const classes = listedClasses(space.leaves, (id) => nameOf(space, id));
    const isOpen = space.isUnordered === true;
    let inner: ((text: string) => number[] | undefined) | undefined;
    let highs: Highs | undefined;
    let sketcher: Sketcher | undefined;
    return {
      summary: `hierarchy of ${classes.count} classes`,
      ...listedKind(
        classes,
        {
          graph: () => hierarchyGraph(space),
          async loadSolver({ maxNodes }) {
            highs ??= await highsIfTangled(hierarchyGraph(space), maxNodes);
          },
          exactSolver: (options) => sharedSolver(space, options, highs),
          best: (evidence, scores) => hierarchyDetail(hierarchyGraph(space)).best(evidence, scores),
          place: (node, scores) => hierarchyDetail(hierarchyGraph(space)).place(node, scores),
          groups: (cut) => hierarchyGroups(hierarchyGraph(space), cut),
          reportedCut: `size:${Math.max(2, Math.ceil(classes.count / 4))}`,
        },
        () => dagOf(hierarchyGraph(space)),
      ),
      order: {
        ids: space.leaves,
        nodeCount: nodeGraphOf(space).ids.length,
        isOpen,
        candidates: isOpen ? nodeClasses(space) : undefined,
        withClasses: (listed) => withClasses(space, listed.map(String)),
        columnsBelow: (text) => (inner ??= innerNodesOf(space))(text),
      },
      solving: { costOfRow: (recipe) => costOfSearch(recipe, { scores: classes.count }) },
      display: {
        nameOf: (id) => shortName({ id, name: nameOf(space, id) }),
        picture: ({ truth }, set) => ({
          sketch: (sketcher ??= sketcherFor(hierarchyGraph(space)))(set, truth),
        }),
        outline: (levels, breadth) => outlineOf(hierarchyGraph(space), levels, breadth),
        warnings: () => likelyTypos(space),
      },
    };
  },
};

const solversOf = oncePer<HierarchySpace, Map<string, RowSolver>>(() => new Map());

/** A row is loaded and solved without a pause, so engines can take turns with one solver's tables. */
function sharedSolver(space: HierarchySpace, options: SetOptions, highs?: Highs): RowSolver {
  const solvers = solversOf(space);
  const key = [
    options.rule,
    options.maxNodes,
    options.allowEmpty,
    options.massByPrice,
    !highs,
  ].join();
  if (!solvers.has(key)) solvers.set(key, graphSolver(hierarchyGraph(space), options, highs));
  return solvers.get(key)!;
}

function innerNodesOf(space: HierarchySpace): (text: string) => number[] | undefined {
  const graph = hierarchyGraph(space);
  const nodes = [...graph.children.keys()].filter(
    (node) => node >= graph.leafCount && node !== graph.root,
  );
  const names = listedClasses(
    nodes.map((node) => graph.identify(node).id),
    (id) => nameOf(space, id),
  );
  return (text) => {
    const found = names.columnOfId(text) ?? names.columnOfName(text);
    return found === undefined ? undefined : leavesUnder(graph, nodes[found]);
  };
}
