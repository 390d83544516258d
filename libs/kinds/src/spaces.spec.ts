import { hierarchy, removeInnerNodes } from '@hedgeset/dag';
import { wordnet } from '@hedgeset/formats';
import { classesOf, digits, spaceFromJSON, years } from '@hedgeset/kinds';
import { labelGraph } from '../../../test/support/solvers';

const pets = hierarchy({
  leaves: ['cat', 'pug', 'wolf'],
  edges: [
    ['animal', 'pet'],
    ['animal', 'canine'],
    ['pet', 'cat'],
    ['pet', 'pug'],
    ['canine', 'pug'],
    ['canine', 'wolf'],
  ],
});

describe('a hierarchy', () => {
  it('names the nodes of a cycle, and no others', () => {
    const edges = [
      ['top', 'a'],
      ['a', 'b'],
      ['b', 'c'],
      ['c', 'a'],
      ['c', 'leaf'],
    ];
    expect(() => hierarchy({ leaves: ['leaf'], edges })).toThrow(/cycle: "c" → "a" → "b" → "c"\./);
  });

  it.each([
    [{ leaves: ['a'], edges: [['a', 'a']] }, /cycle: "a" → "a"/],
    [{ leaves: ['a', 'a'], edges: [] }, /"a" is listed twice/],
    [{ leaves: [], edges: [] }, /list the classes/],
    [{ leaves: ['a'], edges: [['a']] }, /Edge 1 is \["a"\]/],
    [{ leaves: ['a'], edges: [['top', 'A']] }, /No edge touches a class/],
    [
      { leaves: [0], edges: Array.from({ length: 501 }, (_, i) => [i + 1, i]) },
      /more than 500 levels/,
    ],
  ])('refuses bad definition %#', (definition, message) => {
    expect(() => hierarchy(definition)).toThrow(message);
  });

  it('takes ids that objects inherit as ordinary ids', () => {
    const json =
      '{"leaves":["__proto__","constructor"],"edges":[["toString","__proto__"],["toString","constructor"]],"names":{"__proto__":"odd"}}';
    const graph = labelGraph(spaceFromJSON(JSON.parse(json)));
    expect([0, 1, 2].map((node) => graph.identify(node).name)).toEqual([
      'odd',
      'constructor',
      'toString',
    ]);
    expect(graph.children[2]).toEqual([0, 1]);
  });

  it('hands the children of a removed node to each of its parents', () => {
    const { edges } = removeInnerNodes(pets, ['pet', 'canine']);
    expect(edges.toSorted()).toEqual([
      ['animal', 'cat'],
      ['animal', 'pug'],
      ['animal', 'wolf'],
    ]);
    expect(pets.edges).toHaveLength(6);
    expect(() => removeInnerNodes(pets, ['cat'])).toThrow('"cat" is a class');
  });

  it('finds a class by a name only if no other class has it', () => {
    const names = { a: 'crane', b: 'crane', c: 'Sea Lion' };
    const classes = classesOf(hierarchy({ leaves: ['a', 'b', 'c'], edges: [], names }));
    expect(['crane', 'Sea Lion', 'sea_lion'].map(classes.columnOfName)).toEqual([undefined, 2, 2]);
  });
});

describe('WordNet', () => {
  it('puts a dog under both of its hypernyms', () => {
    const { edges, names } = wordnet(['n02084071']);
    const parents = edges
      .filter(([, child]) => child === 'n02084071')
      .map(([parent]) => names[parent]);
    expect(parents).toEqual(['canine, canid', 'domestic animal, domesticated animal']);
  });

  it('refuses an id from version 3.1', () => {
    expect(() => wordnet(['n02086723'])).toThrow('not a WordNet 3.0 noun');
  });
});

it('spells out the graphs of digits and years', () => {
  expect(labelGraph(digits(3)).children).toHaveLength(1111);
  expect(labelGraph(years(1970, 2020)).children).toHaveLength((51 * 52) / 2);
  expect(() => years(2000, 1990)).toThrow('swap them');
});
