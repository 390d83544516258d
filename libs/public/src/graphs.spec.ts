import { DirectedGraph, MultiDirectedGraph, UndirectedGraph } from 'graphology';
import { calibrate, flat, graphOf, hierarchy, removeInnerNodes, wordnet } from '@hedgeset/public';

const graphWith = (edges, Graph = DirectedGraph) => {
  const graph = new Graph();
  for (const [parent, child] of edges) {
    [parent, child].forEach((id) => graph.mergeNode(id));
    graph.addEdge(parent, child);
  }
  return graph;
};
const edges = [
  ['pet', 'dog'],
  ['dog', '7'],
  ['dog', '3'],
  ['pet', 'cat'],
];

describe('a hierarchy from a graph', () => {
  it('takes its columns from "leaves", and its names from the nodes', () => {
    const graph = graphWith([...edges, edges[0]], MultiDirectedGraph);
    graph.setAttribute('leaves', ['cat', 3, 7]);
    graph.mergeNode(3, { name: 'pug', label: 'unused' });
    graph.mergeNode(7, { label: 'collie' });
    const names = { 3: 'pug', 7: 'collie' };
    expect(hierarchy(graph)).toEqual({
      kind: 'hierarchy',
      leaves: ['cat', '3', '7'],
      edges,
      names,
    });
  });

  it('leaves the order of the columns to the scores, without "leaves"', async () => {
    const space = hierarchy(graphWith(edges));
    expect(space.isUnordered).toBe(true);
    const rows = Array(30).fill({ scores: { 3: 0.5, 7: 0.4, cat: 0.1 }, label: '7' });
    const model = await calibrate({ space, rows, maxNodes: 1, rule: 'mass', threads: 1 });
    const { nodes } = await model.predict({ scores: { 3: 0.45, 7: 0.45, cat: 0.1 } });
    expect(nodes.map(({ id }) => id)).toEqual(['dog']);
  });

  it.each([
    [graphWith(edges, UndirectedGraph), 'undirected edges'],
    [graphWith([...edges, ['cat', 'pet']]), 'has a cycle'],
    [graphWith(edges).setAttribute('leaves', ['cat', 'pug']), '"pug", which is not one of its'],
    [graphWith(edges).setAttribute('leaves', 'cat'), 'list the classes'],
  ])('refuses a faulty graph (%#)', (graph, words) => {
    expect(() => hierarchy(graph)).toThrow(words);
  });
});

describe('the graph of a hierarchy', () => {
  it.each([
    wordnet(['n02084071', 'n02121620', 'n02110958']),
    hierarchy({ leaves: ['7', 'alone', 'cat', '3'], edges }),
    hierarchy({ edges }),
  ])('reads back as the same space, in the same order (%#)', (space) => {
    expect(hierarchy(graphOf(space))).toEqual(space);
    expect(hierarchy(graphOf(JSON.parse(JSON.stringify(space))))).toEqual(space);
  });

  it('is a copy, whose edges run from parent to child', () => {
    const space = hierarchy({ edges });
    graphOf(space).dropNode('dog');
    expect(graphOf(space).inNeighbors('dog')).toEqual(['pet']);
  });

  it('is refused for another kind of space', () => {
    expect(() => graphOf(flat(['a']))).toThrow(/A hierarchy is .* no list of edges/);
  });

  it('is refused for an id that graphology cannot hold, which simplifying keeps', () => {
    const space = hierarchy({ edges: [...edges, ['dog', 'constructor']] });
    expect(() => graphOf(space)).toThrow('cannot hold a node with the id "constructor"');
    expect(removeInnerNodes(space, ['dog']).edges).toContainEqual(['pet', 'constructor']);
  });
});
