import { InputError, readSpace } from '@hedgeset/public';
import { randomIndex, seededRandom, shuffled } from '@hedgeset/stats';
import { pick, range } from '../../../../test/support/random-spaces';
import { bytesOf } from '../../../../test/support/saved-forms';

const TREES = 60;

const wordFrom = (random) =>
  range(7)
    .map(() => pick([...'bdfgkmtvwz'], random))
    .join('');

/** A root that forks, and a child of it that has children. In a DAG some nodes get a second parent. */
function randomNodes(random, isDag) {
  const count = 6 + randomIndex(25, random);
  const numbers = shuffled(range(count), random);
  const idOf = pick(
    [(at) => String(numbers[at] + 1), (at) => `x${numbers[at] + 100}`, () => wordFrom(random)],
    random,
  );
  const nodes = range(count).map((at) => ({
    id: idOf(at),
    name: `N${wordFrom(random)}`,
    parents: [],
    children: [],
  }));
  nodes.slice(1).forEach((node, before) => {
    const first = nodes[[0, 0, 1, 1][before] ?? randomIndex(before + 1, random)];
    const second =
      isDag && before > 3 && random() < 0.2 ? nodes[randomIndex(before + 1, random)] : first;
    node.parents = [...new Set([first, second])];
    for (const parent of node.parents) parent.children.push(node);
  });
  return nodes;
}

/** Each form as text, with its rows and columns shuffled, its fields renamed, and fields added. */
function formsOf(nodes, random) {
  const mixed = (items) => shuffled(items, random);
  const [id, name, link] = range(3).map(() => wordFrom(random));
  const separator = pick([',', '\t', ';'], random);
  const lines = (rows) => rows.map((row) => row.join(separator)).join('\n');
  const extras = mixed([
    [wordFrom(random), () => random().toFixed(3)],
    [wordFrom(random), () => pick(['yes', 'no'], random)],
    [wordFrom(random), () => pick(['', 'to check'], random)],
  ]).slice(randomIndex(4, random));
  const padded = (row) => ({
    ...row,
    ...Object.fromEntries(extras.map(([key, make]) => [key, make()])),
  });
  const objects = (rows) => mixed(rows).map(padded);
  const table = (rows) => {
    const full = objects(rows);
    const keys = mixed(Object.keys(full[0]));
    return lines([keys, ...full.map((row) => keys.map((key) => row[key] ?? ''))]);
  };
  const path = (node) => [...(node.parents[0] ? path(node.parents[0]) : []), node.name];
  const levels = range(Math.max(...nodes.map((node) => path(node).length)));
  const tiers = (node) =>
    Object.fromEntries(levels.map((at) => [`Tier ${at + 1}`, path(node)[at]]));
  const ids = (others) => others.map((other) => other.id);
  const linked = (to) =>
    nodes.map((node) => ({ [id]: node.id, [name]: node.name, [link]: to(node) }));
  const edges = mixed(
    nodes.flatMap((node) => node.parents.map((parent) => [parent.name, node.name])),
  );
  const inner = mixed(nodes.filter(({ children }) => children.length > 0));
  const namesBelow = (node) => node.children.map((child) => child.name);
  const nested = (node) => padded({ [name]: node.name, [link]: mixed(node.children).map(nested) });
  const maps = (node) =>
    Object.fromEntries(node.children.map((child) => [child.name, maps(child)]));
  const outline = (node, mark, depth = 0) => [
    mark.repeat(depth) + node.name,
    ...mixed(node.children).flatMap((child) => outline(child, mark, depth + 1)),
  ];
  const ofAny = {
    'named edges': table(edges.map(([parent, child]) => ({ parent, child }))),
    'bare edges': lines(edges),
    'objects with parents': objects(linked((node) => ids(node.parents))),
    'objects with children': objects(linked((node) => ids(node.children))),
    'cells with children': table(linked((node) => ids(node.children).join('|'))),
    'nested objects': nested(nodes[0]),
    'nested maps': { [nodes[0].name]: maps(nodes[0]) },
    'a map of children': Object.fromEntries(inner.map((node) => [node.name, namesBelow(node)])),
    'a graph': {
      nodes: mixed(nodes).map((node) => ({ id: node.name })),
      links: edges.map(([source, target]) => ({ source, target })),
    },
    OBO: mixed(nodes)
      .map((node) =>
        [
          `[Term]\nid: ${node.id}\nname: ${node.name}`,
          ...ids(node.parents).map((up) => `is_a: ${up}`),
        ].join('\n'),
      )
      .join('\n'),
  };
  if (nodes.some(({ parents }) => parents.length > 1)) return ofAny;
  return {
    ...ofAny,
    'ids and parents': table(linked((node) => node.parents[0]?.id)),
    'a root that is its own parent': table(linked((node) => (node.parents[0] ?? node).id)),
    'objects with a parent': objects(linked((node) => node.parents[0]?.id ?? null)),
    tiers: table(nodes.map(tiers)),
    'tiers with ids': table(
      nodes.map((node) => ({
        [id]: node.id,
        [link]: node.parents[0]?.id,
        [name]: node.name,
        ...tiers(node),
      })),
    ),
    'a column of paths': table(
      nodes.map((node) => ({ [id]: node.id, [link]: path(node).join(' > ') })),
    ),
    paths: mixed(nodes)
      .map((node) => path(node).join(' > '))
      .join('\n'),
    slashes: mixed(nodes)
      .map((node) => `/${path(node).join('/')}`)
      .join('\n'),
    'path cells': lines(
      mixed(nodes).map((node) => [node.id, ...levels.map((at) => path(node)[at])]),
    ),
    'an outline': outline(nodes[0], pick(['  ', '\t', '--'], random)).join('\n'),
    'rows of children': lines(inner.map((node) => [node.name, ...namesBelow(node)])),
    'edges with the child first': lines(edges.map((edge) => edge.toReversed())),
  };
}

it('reads a random hierarchy back from every form, or refuses it', async () => {
  const [misread, tally] = [[], {}];
  for (const seed of range(TREES)) {
    const random = seededRandom(seed);
    const nodes = randomNodes(random, seed % 3 === 0);
    const expected = nodes
      .flatMap((node) => node.parents.map(({ name }) => `${name} ${node.name}`))
      .sort();
    for (const [form, content] of Object.entries(formsOf(nodes, random))) {
      const text = typeof content === 'string' ? content : JSON.stringify(content);
      const counts = (tally[form] ??= { read: 0, refused: 0 });
      try {
        const { edges = [], names } = await readSpace(await bytesOf(text));
        const found = edges.map((edge) => edge.map((id) => names?.[id] ?? id).join(' ')).sort();
        if (found.join() === expected.join()) counts.read++;
        else misread.push([seed, form, text.slice(0, 200)]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        counts.refused++;
      }
    }
  }
  expect(misread).toEqual([]);
  // Refusing everything must not pass. A DAG's unnamed lists could run either way.
  const mostlyRefused = Object.entries(tally).filter(([, { read, refused }]) => read <= refused);
  expect(Object.fromEntries(mostlyRefused)).toEqual({
    'edges with the child first': expect.anything(),
  });
});
