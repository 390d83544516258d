import { resolve } from 'node:path';
import { code, digits, solve, years } from '@hedgeset/public';
import ts from 'typescript';
import { collect } from '../support/data';

describe('the published types', () => {
  // The fixtures import "hedgeset", which package.json resolves to the build.
  const fixtures = ['release-1.ts', 'release-2.ts', 'by-space.ts'].map((name) =>
    resolve('test/fixtures/types', name),
  );
  const program = ts.createProgram(fixtures, {
    strict: true,
    types: [],
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
  });

  it('compile a program of each release, and follow the space', () => {
    const host = ts.createCompilerHost({});
    expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
  });

  it("need neither Node's types nor a dependency's", () => {
    const files = program
      .getSourceFiles()
      .filter((file) => !program.isSourceFileDefaultLibrary(file))
      .map(({ fileName }) => fileName);
    expect(files).toContain(resolve('dist/libs/public/src/index.d.ts'));
    expect(files.filter((name) => name.includes('node_modules'))).toEqual([]);
  });
});

describe('what the types promise', () => {
  const scores = [0.05, 0.3, 0.05, 0.05, 0.2, 0.05, 0.05, 0.05, 0.15, 0.05];

  it.each([
    { rule: 'price' },
    { rule: 'mass' },
    { solver: 'highs' },
    ...['lac', 'aps', 'raps', 'saps', 'climb', 'nested'].map((method) => ({ method })),
  ])('holds for the nodes of years and digits with %j', async (settings) => {
    for (const space of [years(-3, 6), digits(1)]) {
      const nodes = [];
      for (const threshold of [0, 0.1, 0.9]) {
        const [set] = await collect(solve({ space, rows: [{ scores }], threshold, ...settings }));
        nodes.push(...set.nodes);
      }
      expect(nodes).not.toEqual([]);
      for (const { id, from, to, size } of nodes) {
        expect(to - from + 1).toBe(size);
        if (size === 1) expect(from).toBe(Number(id));
      }
    }
  });

  it.each(['x + 1', ')(', ''])('holds for the snippet of %j', async (text) => {
    const rows = [{ tokens: [text], logprobs: [-1] }];
    const [set] = await collect(solve({ space: code('python'), rows, threshold: 0 }));
    expect(set).toMatchObject({
      snippet: expect.any(String),
      holes: expect.any(Array),
      keptFraction: expect.any(Number),
    });
  });
});
