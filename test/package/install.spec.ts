import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import writeWorkbook from 'write-excel-file/node';
import { scratch } from '../support/binary';
import { commandCase } from '../support/portable-cases';
import { calibrateOn, startListening } from '../support/server';

const work = scratch();
afterAll(work.remove);

function run(cwd, command, args, env = {}) {
  try {
    return execFileSync(command, args, {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
      env: { ...process.env, ...env },
    });
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')}\n${error.stdout}${error.stderr}`, {
      cause: error,
    });
  }
}

const SOURCES = {
  tarball() {
    run('.', 'npm', ['pack', '--pack-destination', work.folder]);
    return work.path(readdirSync(work.folder).find((name) => name.endsWith('.tgz')));
  },
  // This installs the last commit.
  git: () => `git+${pathToFileURL(resolve('.')).href}`,
};

const report = (figure) => process.stdout.write(`${figure}\n`);
const binaryIn = (project) => join(project, 'node_modules/.bin/hedgeset');
const serveFrom = (project) =>
  startListening([binaryIn(project), 'serve', '--port', '0', '--data', join(project, 'data')]);

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const project = work.path(source);
  const hedgeset = (args) => run(project, binaryIn(project), args.split(' '));

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    run(project, 'npm', [
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      SOURCES[source](),
    ]);
    const kilobytes = parseInt(run(project, 'du', ['-sk', 'node_modules']));
    report(`Installed from ${source}: ${Math.round(1024e-6 * kilobytes)} MB`);
  }, 600_000);

  it('leaves the parsers of uploads where npm can audit and override them', () => {
    const parsers = ['csv-parse', 'js-yaml', 'read-excel-file'];
    const { dependencies } = JSON.parse(run(project, 'npm', ['ls', '--json', ...parsers]));
    expect(Object.keys(dependencies.hedgeset.dependencies)).toEqual(
      expect.arrayContaining(parsers),
    );
    const command = readFileSync(binaryIn(project), 'utf8');
    for (const name of parsers) expect(command).toContain(`require("${name}`);
  });

  it('carries the notices of what is bundled', () => {
    const notices = readFileSync(
      join(project, 'node_modules/hedgeset/dist/assets/LICENSES.txt'),
      'utf8',
    );
    for (const name of ['preact', 'graphology', 'highs', 'chrono-node'])
      expect(notices).toContain(`\n${name}\n`);
    expect(notices).toContain('pdqsort');
  });

  it('maps a stack trace to the source', () => {
    const program =
      'try { require("hedgeset").years(2, 1) } catch ({ stack }) { console.log(stack) }';
    expect(run(project, 'node', ['--enable-source-maps', '-e', program])).toMatch(
      /hedgeset\/libs\/kinds\/src\/.*\.ts:\d+/,
    );
  });

  it('reads a workbook', async () => {
    const rows = Array(20).fill([0.6, 0.4, 'cat']);
    await writeWorkbook([['cat', 'dog', 'label'], ...rows]).toFile(join(project, 'scores.xlsx'));
    const flags = '--method randomised-aps --out model.json --json';
    expect(JSON.parse(hedgeset(`calibrate --scores scores.xlsx ${flags}`)).rows).toBe(20);
  });

  it('reads a hierarchy in YAML', () => {
    writeFileSync(join(project, 'tree.yaml'), 'animal:\n  - cat\n  - dog\n');
    const row = JSON.stringify({ scores: { cat: 0.6, dog: 0.4 }, label: 'cat' });
    writeFileSync(join(project, 'pets.jsonl'), `${row}\n`.repeat(20));
    const flags = '--space tree.yaml --out model.json --json';
    expect(JSON.parse(hedgeset(`calibrate --scores pets.jsonl ${flags}`)).rows).toBe(20);
  });

  it('runs the demo', () => {
    expect(JSON.parse(hedgeset('demo --json')).price.coverage).toBeGreaterThan(0.88);
  });

  it('calibrates on worker threads with HiGHS as it does without', () => {
    hedgeset('demo --files .');
    writeFileSync(
      join(project, 'few.jsonl'),
      readFileSync(join(project, 'tickets.jsonl'), 'utf8').split('\n').slice(0, 200).join('\n'),
    );
    const [fast, highs] = ['--threads 1', '--threads 2 --solver highs'].map((flags) =>
      JSON.parse(
        hedgeset(`calibrate --scores few.jsonl --max-nodes 2 ${flags} --out model.json --json`),
      ),
    );
    expect(highs.threshold).toBeCloseTo(fast.threshold, 8);
  });

  it('serves the explorer and calibrates', async () => {
    const server = await serveFrom(project);
    try {
      for (const path of ['/', '/explorer/app.js', '/explorer/style.css', '/docs', '/metrics'])
        expect((await server.call('GET', path)).status).toBe(200);
      const rows = Array.from({ length: 20 }, (_, i) => ({ scores: [0.6, 0.4], label: i % 2 }));
      expect((await calibrateOn(server, 'coin', { rows })).status).toBe('succeeded');
    } finally {
      await server.stop();
    }
  });

  it("is typed for import and require without Node's types, and does not load NestJS", () => {
    const use = `
      void calibrate({ space: years(1900, 2000), rows: Array(20).fill({ samples: ['1950'], label: 1950 }) }).then((model: Model) => console.log(model.guarantee.kind));
      void ((file: unknown): Promise<string> => Predictor.fromJSON(file).predict({ scores: [1] }).then(describeSet));
      // @ts-expect-error The types are not "any".
      void (() => calibrate({ rows: [], epsilon: 'low' }));`;
    for (const name of ['use.mts', 'use.cts'])
      writeFileSync(
        join(project, name),
        `import { calibrate, Model, years } from 'hedgeset';
        import { describeSet, Model as Predictor } from 'hedgeset/predict';${use}`,
      );
    // A dependency may bring @types/node along, so no global types are loaded.
    writeFileSync(
      join(project, 'tsconfig.json'),
      JSON.stringify({
        compilerOptions: { strict: true, module: 'node16', target: 'es2022', types: [] },
        files: ['use.mts', 'use.cts'],
      }),
    );
    expect(run(project, resolve('node_modules/.bin/tsc'), ['--listFiles'])).not.toContain(
      '@types/node',
    );
    for (const name of ['use.mjs', 'use.cjs'])
      expect(run(project, 'node', [name])).toBe('marginal\n');
    const loaded = run(project, 'node', [
      '-p',
      'require("hedgeset"), Object.keys(require.cache).join()',
    ]);
    expect(loaded).toContain('calibrate.js');
    expect(loaded).not.toMatch(/@nestjs|fastify/);
  });

  it('has hedgeset/nest, typed, for import and require', () => {
    const files = ['nest.mts', 'nest.cts'];
    for (const name of files)
      writeFileSync(
        join(project, name),
        `import { HedgesetModule } from 'hedgeset/nest';
        console.log(HedgesetModule.name);
        // @ts-expect-error The types are not "any".
        void HedgesetModule.missing;`,
      );
    const compilerOptions = {
      strict: true,
      module: 'node16',
      target: 'es2022',
      typeRoots: [resolve('node_modules/@types')],
      types: ['node'],
    };
    writeFileSync(join(project, 'nest.json'), JSON.stringify({ compilerOptions, files }));
    run(project, resolve('node_modules/.bin/tsc'), ['-p', 'nest.json']);
    for (const name of ['nest.mjs', 'nest.cjs'])
      expect(run(project, 'node', [name])).toBe('HedgesetModule\n');
  });
});

describe('embedded', () => {
  const project = work.path('tarball');
  const elsewhere = scratch();
  const saved = elsewhere.path('cases.json');
  let cases;
  beforeAll(() => {
    cases = ['labels', 'years', 'dates', 'numbers', 'highs', 'python'].map((name) =>
      commandCase(elsewhere, name),
    );
    elsewhere.write('cases.json', cases);
    cpSync(join(project, 'node_modules/hedgeset/dist/assets'), elsewhere.path('copied'), {
      recursive: true,
    });
  });
  afterAll(elsewhere.remove);

  it('predicts through hedgeset/predict in Node, with nothing given', () => {
    const program = `
      import { readFileSync } from 'node:fs';
      import { Model } from 'hedgeset/predict';
      const sets = JSON.parse(readFileSync(process.argv[1])).map(({ file, rows }) =>
        Promise.all(rows.map((row) => Model.fromJSON(file).predict(row))));
      console.log(JSON.stringify(await Promise.all(sets)));`;
    expect(JSON.parse(run(project, 'node', ['--input-type=module', '-e', program, saved]))).toEqual(
      cases.map(({ sets }) => sets),
    );
  });

  // Each with its defaults for a page, which minify. The bundle then runs away from the package.
  it.each(
    Object.entries({
      webpack: `import webpack from 'webpack';
      webpack({ mode: 'production', entry, performance: false, output: { path: folder, filename: 'page.js' } }, (error, stats) => {
        if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(String(stats));
      });`,
      Vite: `import { build } from 'vite';
      await build({ configFile: false, logLevel: 'error', build: { outDir: folder, rollupOptions: {
        input: entry, output: { entryFileNames: 'page.js' }, onwarn(warning) { throw new Error(warning.message); },
      } } });`,
    }),
  )('loads every parser and HiGHS through hedgeset/predict, bundled by %s', (bundler, script) => {
    const [entry, folder] = [join(project, 'page.mjs'), elsewhere.path(bundler)];
    writeFileSync(
      entry,
      `import * as hedgeset from 'hedgeset/predict'; globalThis.hedgeset = hedgeset;`,
    );
    run(
      '.',
      'node',
      [
        '--input-type=module',
        '-e',
        `const [entry, folder] = process.argv.slice(1); ${script}`,
        entry,
        folder,
      ],
      { NODE_ENV: 'production' },
    );
    const page = join(folder, 'page.mjs');
    cpSync(join(folder, 'page.js'), page);
    const bytes = gzipSync(readFileSync(page)).length;
    report(`hedgeset/predict by ${bundler}, gzipped: ${Math.round(bytes / 1000)} kB`);
    expect(bytes).toBeLessThanOrEqual(130_000);
    const program = `
      import { readFileSync } from 'node:fs';
      await import(process.argv[1]);
      hedgeset.setAssets('copied');
      const sets = JSON.parse(readFileSync('cases.json')).map(({ file, rows }) =>
        Promise.all(rows.map((row) => hedgeset.Model.fromJSON(file).predict(row))));
      console.log(JSON.stringify(await Promise.all(sets)));`;
    expect(
      JSON.parse(run(elsewhere.folder, 'node', ['--input-type=module', '-e', program, page])),
    ).toEqual(cases.map(({ sets }) => sets));
  });

  const PROGRAM = `
    import { calibrate, Model, setAssets } from 'hedgeset';
    const [saved, assets] = process.argv.slice(2);
    if (assets) setAssets(assets);
    let threads = 0;
    process.on('worker', () => threads++);
    Promise.all(JSON.parse(process.getBuiltinModule('fs').readFileSync(saved)).map(async ({ file, rows }) => {
      const { space } = Model.fromJSON(file);
      const model = await calibrate({ space, rows, solver: file.solver, epsilon: 0.2, threads: 2 });
      const sets = await Promise.all(rows.map((row) => model.predict(row)));
      return { sets, coverage: (await model.evaluate(rows)).coverage };
    })).then((results) => console.log(JSON.stringify({ results, threads })));`;

  it.each([
    ['esm', 'app.mjs'],
    ['cjs', 'app.cjs'],
  ])('runs bundled as %s, beside the package and away from it', (format, name) => {
    buildSync({
      stdin: { contents: PROGRAM, resolveDir: project },
      bundle: true,
      platform: 'node',
      format,
      outfile: join(project, name),
    });
    cpSync(join(project, name), elsewhere.path(name));
    const beside = JSON.parse(run(project, 'node', [name, saved]));
    const away = JSON.parse(run(elsewhere.folder, 'node', [name, saved, 'copied']));
    expect(beside.results.map(({ sets }) => sets)).toEqual(cases.map(({ sets }) => sets));
    beside.results.forEach(({ coverage }, i) => {
      // The dates all tie, so luck decides how many of the rows set aside are covered.
      const { space, rows, fitRows } = cases[i].file;
      const walked = space.kind === 'dates' ? 1 - fitRows / rows : 1;
      expect(coverage).toBeGreaterThanOrEqual(0.8 * walked);
    });
    expect(beside.threads).toBeGreaterThan(0);
    expect(away).toEqual({ results: beside.results, threads: 0 });
  });

  it("loads HiGHS and a grammar under a user's Jest", () => {
    writeFileSync(
      join(project, 'user.test.js'),
      `it.each(['hedgeset', 'hedgeset/predict'])('predicts with %s', async (entry) => {
        for (const { file, rows, sets } of require(${JSON.stringify(saved)}))
          expect(await require(entry).Model.fromJSON(file).predict(rows[0])).toEqual(sets[0]);
      });`,
    );
    const results = run(project, resolve('node_modules/.bin/jest'), ['--json', 'user.test.js']);
    expect(JSON.parse(results).numPassedTests).toBe(2);
  });
});

describe('the manual', () => {
  const project = work.path('tarball');
  // The Python package's tests run the examples in Python, with the wheel installed.
  const RUNNERS = { sh: ['bash', '-euc'], js: ['node', '--input-type=module', '-e'] };
  const examplesIn = (page) =>
    [...readFileSync(page, 'utf8').matchAll(/^```(sh|js)\n([^]*?)^```/gm)]
      // CI runs the npm commands itself.
      .filter(([, , text]) => !text.startsWith('npm '));
  const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter(
    (page) => page.endsWith('.md') && examplesIn(page).length > 0,
  );

  it.each(pages)('has examples in %s that run in an empty folder', async (page) => {
    const cwd = join(project, page.replace(/\W/g, '-'));
    mkdirSync(cwd);
    const server = await serveFrom(project);
    const env = {
      PATH: `${join(project, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
      URL: server.url,
      no_proxy: '127.0.0.1',
    };
    try {
      for (const [, language, text] of examplesIn(page)) {
        const [command, ...flags] = RUNNERS[language];
        const output = run(cwd, command, [...flags, text], env);
        if (process.env.SHOW_EXAMPLES) process.stdout.write(`${text}\n${output}\n`);
        expect(output).not.toMatch(/\bundefined\b|\bNaN\b/);
      }
    } finally {
      await server.stop();
    }
  });
});
