import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scratch } from '../support/binary';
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
  }, 600_000);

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
      for (const path of ['/', '/explorer/app.js', '/explorer/style.css', '/docs'])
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
      // @ts-expect-error The types are not "any".
      void (() => calibrate({ rows: [], epsilon: 'low' }));`;
    for (const name of ['use.mts', 'use.cts'])
      writeFileSync(
        join(project, name),
        `import { calibrate, Model, years } from 'hedgeset';${use}`,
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
});

describe('the manual', () => {
  const project = work.path('tarball');
  const RUNNERS = { sh: ['bash', '-eu'], js: ['node', '--input-type=module'], python: ['python3'] };
  const examplesIn = (page) =>
    [...readFileSync(page, 'utf8').matchAll(/^```(sh|js|python)\n([^]*?)^```/gm)]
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
        const output = run(cwd, command, [...flags, language === 'js' ? '-e' : '-c', text], env);
        if (process.env.SHOW_EXAMPLES) process.stdout.write(`${text}\n${output}\n`);
        expect(output).not.toMatch(/\bundefined\b|\bNaN\b/);
      }
    } finally {
      await server.stop();
    }
  });
});
