import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { scratch } from '../support/binary';
import { commandCase } from '../support/portable-cases';

const work = scratch();
const { outputFiles } = buildSync({
  stdin: {
    contents: `import * as hedgeset from 'hedgeset/predict'; window.hedgeset = hedgeset;`,
    resolveDir: '.',
  },
  bundle: true,
  write: false,
  logLevel: 'error',
});
const bundle = outputFiles[0].text;

let browser, page, requested;
const server = createServer(({ url }, response) => {
  const asset = `dist/assets/${basename(url)}`;
  const send = (type, body) => response.setHeader('content-type', type).end(body);
  if (url === '/app.js') return send('text/javascript; charset=utf-8', bundle);
  if (url.includes('.') && url !== '/favicon.ico') requested.push(basename(url));
  if (url.startsWith('/static/') && existsSync(asset))
    return send(url.endsWith('.mjs') ? 'text/javascript' : 'application/wasm', readFileSync(asset));
  return send('text/html', '<script src="/app.js"></script>');
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({ executablePath });
});
afterAll(async () => {
  await browser.close();
  server.close();
  work.remove();
});
beforeEach(async () => {
  requested = [];
  page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
});
afterEach(() => page.close());

const open = (file) =>
  page.evaluate(`void (window.model = hedgeset.Model.fromJSON(${JSON.stringify(file)}))`);
const predict = async (rows) =>
  JSON.parse(
    await page.evaluate(
      `Promise.all(${JSON.stringify(rows)}.map((row) => model.predict(row))).then(JSON.stringify)`,
    ),
  );

it('bundles to at most 130 kB gzipped, even unminified', () => {
  expect(gzipSync(bundle).length).toBeLessThanOrEqual(130_000);
});

const TREE_SITTER = ['tree-sitter.mjs', 'tree-sitter.wasm'];

it.each([
  ['labels', []],
  ['randomised', []],
  ['years', []],
  ['dates', ['chrono.mjs']],
  ['numbers', ['number-words.mjs']],
  ['highs', ['highs.mjs', 'highs.wasm']],
  ['python', ['tree-sitter-python.wasm', ...TREE_SITTER]],
  ['typescript', ['tree-sitter-tsx.wasm', 'tree-sitter-typescript.wasm', ...TREE_SITTER]],
])("gives the command's sets for %s, and loads only %j", async (name, assets) => {
  const { file, rows, sets } = commandCase(work, name);
  await page.evaluate(`hedgeset.setAssets('/static')`);
  await open(file);
  expect(await predict(rows)).toEqual(sets);
  expect(requested.sort()).toEqual(assets);
});

it.each(['highs', 'python'])('names a missing file for %s, and then takes bytes', async (name) => {
  const { file, rows, sets } = commandCase(work, name);
  await open(file);
  await expect(predict(rows)).rejects.toThrow(/needs (highs|tree-sitter)\.\w+, .*setAssets/);
  await page.evaluate(
    `hedgeset.setAssets(async (name) => (await fetch('/static/' + name)).arrayBuffer())`,
  );
  expect(await predict(rows)).toEqual(sets);
});
