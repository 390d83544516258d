import { labelGraph } from './solvers';

/** Every set of at most `maxNodes` nodes, with its leaves counted once. Masses are BigInt units. */
export function everySet(space, probabilities, maxNodes) {
  const graph = labelGraph(space);
  const below = (node) => (node < graph.leafCount ? [node] : graph.children[node].flatMap(below));
  const leavesOf = graph.children.map((_, node) => new Set(below(node)));
  const masses = Array.from(probabilities, (p) => BigInt(Math.round(p * 1e15)));
  const sets = [];
  const grow = (nodes, leaves, next) => {
    sets.push({
      size: leaves.size,
      mass: [...leaves].reduce((sum, leaf) => sum + masses[leaf], 0n),
      count: nodes.length,
      nodeSizes: nodes.reduce((sum, node) => sum + leavesOf[node].size, 0),
    });
    for (let node = next; node < leavesOf.length && nodes.length < maxNodes; node++) {
      grow([...nodes, node], new Set([...leaves, ...leavesOf[node]]), node + 1);
    }
  };
  grow([], new Set(), 0);
  return sets;
}

/** The set that the documented rule and its tie-breaks choose, for a threshold in units. */
export function bestOf(sets, { rule, allowEmpty }, threshold) {
  const units = BigInt(threshold);
  const total = sets.reduce((most, { mass }) => (mass > most ? mass : most), 0n);
  const need = units < total ? units : total;
  const lead = (a, b) =>
    (rule === 'price'
      ? Number(a.mass - b.mass - units * BigInt(a.size - b.size)) || a.size - b.size
      : b.size - a.size || Number(a.mass - b.mass)) ||
    b.count - a.count ||
    b.nodeSizes - a.nodeSizes;
  const best = sets
    .filter((set) => (allowEmpty || set.size > 0) && (rule === 'price' || set.mass >= need))
    .reduce((leader, set) => (lead(set, leader) > 0 ? set : leader));
  return { ...best, mass: Number(best.mass) };
}
