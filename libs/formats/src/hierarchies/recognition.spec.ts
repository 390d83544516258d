import { join } from 'node:path';
import { readRows, readSpace, solve } from '@hedgeset/public';
import { collect } from '../../../../test/support/data';
import { bytesOf } from '../../../../test/support/saved-forms';

const caseFile = (path) => join(__dirname, '../../../../test/fixtures/cases', path);
const read = async (content, options?) =>
  readSpace(
    await bytesOf(typeof content === 'string' ? content : JSON.stringify(content)),
    options,
  );
const namedEdges = ({ edges, names }) =>
  edges.map((edge) => edge.map((id) => names?.[id] ?? id).join(' > ')).sort();
const SAWS = ['Saws > Hacksaw', 'Saws > Jigsaw', 'Tools > Saws'];

describe('the reported files', () => {
  it.each([
    ['01-tier-table-with-banner/shop.tsv', ['12', '13']],
    ['02-json-list-with-links/child-ids.json', ['h', 'j']],
    ['02-json-list-with-links/parent-id.json', ['3', '4']],
    ['16-table-with-code-and-parent/goods.csv', ['010101', '010102']],
    ['17-nested-other-keys/tools.json', ['Hacksaw', 'Jigsaw']],
    ['18-other-tree-texts/children.tsv', ['Hacksaw', 'Jigsaw']],
    ['18-other-tree-texts/dashes.txt', ['Hacksaw', 'Jigsaw']],
    ['18-other-tree-texts/slashes.txt', ['Hacksaw', 'Jigsaw']],
  ])('%s is the tree of saws', async (path, leaves) => {
    const space = await readSpace(caseFile(path));
    expect([namedEdges(space), space.leaves]).toEqual([SAWS, leaves]);
  });

  it('edges with the child first are refused until the direction is given', async () => {
    const file = caseFile('03-child-first-edges/edges.txt');
    await expect(readSpace(file)).rejects.toThrow('child seems to come first');
    const { leaves } = await readSpace(file, { edgeDirection: 'child-first' });
    expect(leaves.toSorted()).toEqual(['auger', 'brace', 'hacksaw', 'jigsaw']);
  });

  it.each(['tools.nt', 'tools.ttl'])('%s is named as RDF', (name) =>
    expect(readSpace(caseFile(`08-rdf-triples/${name}`))).rejects.toThrow(/RDF.*Export a table/),
  );

  it('nested namesakes with different children stay apart, as in paths', async () => {
    const nested = await readSpace(caseFile('09-nested-repeated-name/shop.json'));
    expect(new Set(nested.edges.flat()).size).toBe(11);
    expect(nested).toEqual(await readSpace(caseFile('09-nested-repeated-name/paths.txt')));
  });

  it("scores may use a tier table's ids", async () => {
    const space = await readSpace(caseFile('15-id-column-of-tier-table/shop.tsv'));
    const rows = readRows(caseFile('15-id-column-of-tier-table/row.jsonl'));
    const [set] = await collect(solve({ space, rows, threshold: 0.5, threads: 1 }));
    expect(set.nodes).toMatchObject([{ id: '11', name: 'Hacksaw' }]);
  });
});

it.each(
  [
    ['a root that is its own parent', 'k,up,what\n1,1,Tools\n2,1,Saws\n3,2,Hacksaw\n4,2,Jigsaw'],
    ['0 for no parent', 'id,parent_id,name\n1,0,Tools\n2,1,Saws\n3,2,Hacksaw\n4,2,Jigsaw'],
    [
      'a table from pandas',
      ',id,parent,name\n0,1,,Tools\n1,2,1.0,Saws\n2,3,2.0,Hacksaw\n3,4,2.0,Jigsaw',
    ],
    [
      'ids before paths',
      'k/a : Tools\nk/b : Tools > Saws\nk/c : Tools > Saws > Hacksaw\nk/d : Tools > Saws > Jigsaw',
    ],
    [
      'codes in fixed-width lines',
      'A00    Tools\nA001   Saws\nA0011  Hack saw\nA0012  Jigsaw',
      {},
      ['Saws > Hack saw', ...SAWS.slice(1)],
    ],
    [
      'JSON Lines',
      '{"id":"Tools"}\n{"id":"Saws","up":"Tools"}\n{"id":"Hacksaw","up":"Saws"}\n{"id":"Jigsaw","up":"Saws"}',
    ],
    [
      'nesting beside a version',
      {
        version: 1,
        all: [
          {
            title: 'Tools',
            items: [{ title: 'Saws', items: [{ title: 'Hacksaw' }, { title: 'Jigsaw' }] }],
          },
        ],
      },
    ],
    ['no header', '1,,Tools\n2,1,Saws\n3,2,Hacksaw\n4,2,Jigsaw'],
    ['lists in cells', 'id,name,below\nt,Tools,s\ns,Saws,h|j\nh,Hacksaw,\nj,Jigsaw,'],
    ['codes alone', 'Seq,Code,Title\n1,31-33,Tools\n2,332,Saws\n3,3321,Hacksaw\n4,3322,Jigsaw'],
    ['dotted codes', 'A00\tTools\nA00.1\tSaws\nA00.11\tHacksaw\nA00.12\tJigsaw'],
    [
      'ranks',
      'id,name,kingdom,family,genus\n7,Hacksaw,Tools,Saws,\n8,Jigsaw,Tools,Saws,'.replace(
        /,\n|,$/g,
        ',X\n',
      ),
      undefined,
      ['Saws > X', 'Tools > Saws', 'X > Hacksaw', 'X > Jigsaw'],
    ],
    ['a column of paths', 'id,path\n5,Tools > Saws > Hacksaw\n6,Tools > Saws > Jigsaw'],
    [
      'ids before path cells',
      '1,Tools,,\n5,Tools,Saws,\n8,Tools,Saws,Hacksaw\n9,Tools,Saws,Jigsaw',
    ],
    ['arrows', 'Tools -> Saws\nSaws -> Hacksaw\nSaws -> Jigsaw'],
    ['a drawn tree', 'Tools\n└── Saws\n    ├── Hacksaw\n    └── Jigsaw'],
    ['fine and coarse labels', 'fine_label,coarse_label\nSaws,Tools\nHacksaw,Saws\nJigsaw,Saws'],
    [
      'a map of nodes',
      {
        t: { name: 'Tools' },
        s: { name: 'Saws', up: 't' },
        h: { name: 'Hacksaw', up: 's' },
        j: { name: 'Jigsaw', up: 's' },
      },
    ],
    [
      'nodes beside a version',
      {
        name: 'v2',
        items: [
          { id: 'Tools' },
          { id: 'Saws', parents: ['Tools'] },
          { id: 'Hacksaw', parents: ['Saws'] },
          { id: 'Jigsaw', parents: ['Saws'] },
        ],
      },
    ],
    [
      'parts beside subcategories',
      {
        LabelName: 'Tools',
        Subcategory: [
          {
            LabelName: 'Saws',
            Part: [{ LabelName: 'Blade' }],
            Subcategory: [
              { LabelName: 'Hacksaw', Part: [{ LabelName: 'Frame' }] },
              { LabelName: 'Jigsaw' },
            ],
          },
        ],
      },
    ],
    [
      'a map to parents',
      { Saws: 'Tools', Hacksaw: 'Saws', Jigsaw: 'Saws' },
      { edgeDirection: 'child-first' },
    ],
    [
      'a chosen link',
      'k,a,b,x,y\n1,,2,Tools,p\n2,1,,Saws,q\n3,2,2,Hacksaw,r\n4,2,1,Jigsaw,s',
      { idField: 'k', parentField: 'a', nameField: 'x' },
    ],
    ['a chosen column of two', 'b,a\nSaws,Tools\nHacksaw,Saws\nJigsaw,Saws', { parentField: 'a' }],
    [
      'OBO modifiers',
      '[Term]\nid: Saws\nis_a: Tools {note="a {b} ! c"} ! tools\n[Term]\nid: Hacksaw\nis_a: Saws {x="\\"}"}\n[Term]\nid: Jigsaw\nis_a: Saws',
    ],
  ].map(([form, content, options, edges = SAWS]) => [form, content, options, edges]),
)('reads %s', async (_form, content, options, edges) => {
  expect(namedEdges(await read(content, options))).toEqual(edges);
});

it.each([
  ['Newick', '((hacksaw:1,jigsaw:1)saws,auger)tools;', 'Newick'],
  ['RDF as XML', '<?xml version="1.0"?>\n<rdf:RDF>\n</rdf:RDF>', 'RDF'],
  ['Graphviz', 'digraph G {\n  a -> b;\n  a -> c;\n}', 'Graphviz'],
  [
    'numbered groups',
    'name,id,kind,k\na,0,void,0\nb,1,void,0\nc,2,void,0\nd,3,flat,1\ne,4,flat,1\nf,5,wall,2',
    '"k" holds other rows',
  ],
  [
    'a parent that the nesting denies',
    { name: 'a', children: [{ name: 'b' }, { name: 'c', parent: 'b' }] },
    'is not nested in it',
  ],
  ['two links', 'k,a,b\nt,,s\ns,t,\nh,s,s\nj,s,t', 'several ways'],
  [
    'an unknown header over edges',
    'upper,lower\nTools,Saws\nSaws,Hacksaw\nSaws,Jigsaw',
    'may be a header',
  ],
  [
    'a link with strays',
    [{ k: 'a' }, { k: 'b', up: 'a' }, { k: 'c', up: 'a' }, { k: 'd', up: 'z' }],
    '"up" holds other rows',
  ],
  [
    'a map of parents',
    { Saws: ['Tools'], Hacksaw: ['Saws'], Jigsaw: ['Saws'] },
    '--edge-direction',
  ],
  [
    'disjoint pairs',
    [
      ['a', 'b'],
      ['c', 'd'],
      ['e', 'f'],
    ],
    'join no others',
  ],
])('refuses %s', (_what, content, message) => expect(read(content)).rejects.toThrow(message));

it('names the fields that there are, if an option names another', () =>
  expect(read('id,parent\n1,\n2,1', { parentField: 'up' })).rejects.toThrow('only "id", "parent"'));

it.each(['<=50K\n>50K', '/m/01g317\n/m/0199g\n/m/0k4j', 'AC/DC\nAC/AC\nABBA'])(
  'does not take the classes %j for paths',
  async (list) => expect((await read(list)).kind).toBe('flat'),
);

describe('a Darknet tree', () => {
  it.each([' ', '\t'])('keeps its parents, and every line is a column', async (gap) => {
    const lines = ['n00001740 -1', 'n00002137 -1', 'n02084071 0', 'n02121620 0', 'n02085620 2'];
    const space = await read(lines.join('\r\n').replaceAll(' ', gap));
    expect(space.leaves).toEqual(lines.map((line) => line.split(' ')[0]));
    expect(space.edges).toEqual([
      ['n00001740', 'n02084071'],
      ['n00001740', 'n02121620'],
      ['n02084071', 'n02085620'],
    ]);
  });

  it('is refused where a parent is not an earlier line', () =>
    expect(read('tools -1\nsaws 0\ndrills 0\njigsaw 9')).rejects.toThrow(/Darknet.*"jigsaw 9"/));
});

describe('a group that lists a class of its own name', () => {
  const groups = { anger: ['anger', 'annoyance'], calm: ['calm'] };

  it.each([
    ['alone', groups],
    ['in a flat map', { felt: ['anger', 'calm'], ...groups }],
    ['under another of that name', { anger: { anger: groups.anger }, calm: groups.calm }],
  ])('is a node above that class, %s', async (_, mapping) => {
    const space = await read(mapping);
    expect(space.leaves.toSorted()).toEqual(['anger', 'annoyance', 'calm']);
    expect(namedEdges(space)).toEqual(
      expect.arrayContaining(['anger > anger', 'anger > annoyance', 'calm > calm']),
    );
  });

  it('is still a cycle where ids say that the two are one node', () =>
    expect(read({ id: 'a', children: [{ id: 'a' }, { id: 'b' }] })).rejects.toThrow('cycle'));
});

describe('YAML', () => {
  it.each([
    '# Shop\n---\nTools:\n  Saws:\n    - Hacksaw\n    - Jigsaw\n',
    'Tools:\r\n  Saws:\r\n    Hacksaw:\r\n    Jigsaw: ~\r\n',
    'Tools: [Saws]\nSaws: [Hacksaw, Jigsaw]',
    '- Tools:\n  - Saws:\n    - Hacksaw\n    - Jigsaw',
    'name: Tools\nchildren:\n- name: Saws\n  children:\n  - name: Hacksaw\n  - name: Jigsaw',
    'edges:\n- [Tools, Saws]\n- [Saws, Hacksaw]\n- [Saws, Jigsaw]\nleaves: [Hacksaw, Jigsaw]',
    '- id: Tools\n  parent: null\n- id: Saws\n  parent: Tools\n- id: Hacksaw\n  parent: Saws\n- id: Jigsaw\n  parent: Saws',
    'categories:\n- {id: 1, name: Tools}\n- {id: 2, name: Saws, parent: 1}\n- {id: 3, name: Hacksaw, parent: 2}\n- {id: 4, name: Jigsaw, parent: 2}',
  ])('%j is the tree of saws', async (text) => expect(namedEdges(await read(text))).toEqual(SAWS));

  it('maps children to parents when told so', async () => {
    const text = 'Saws: Tools\nHacksaw: Saws\nJigsaw: Saws';
    expect(namedEdges(await read(text, { edgeDirection: 'child-first' }))).toEqual(SAWS);
  });

  it('leaves a numbered list of classes alone', async () =>
    expect((await read('0: [PAD]\n1: saw\n2: drill')).leaves).toEqual(['[PAD]', 'saw', 'drill']));

  it('keeps names that look like other values', async () =>
    expect((await read('codes:\n  north: [no, 007, null]')).leaves).toEqual(['no', '007', 'null']));

  it.each([
    ['Tools:\n  Saws: [Hacksaw, Jigsaw\n', /not valid YAML/],
    ['Tools: &all [Saws, *all]', /aliases hold themselves/],
  ])('%j is refused', (text, message) => expect(read(text)).rejects.toThrow(message));
});
