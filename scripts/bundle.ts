import { copyFileSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { transformFile } from '@swc/core';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { LANGUAGES } from '../libs/dag/src/code/language';

const TREE_SITTER = 'node_modules/@vscode/tree-sitter-wasm/wasm/tree-sitter';
const HIGHS = 'node_modules/highs/build/highs';
const GRAMMARS = new Set(Object.values(LANGUAGES).flatMap(({ grammars }) => grammars));
const BINARIES = [
  HIGHS,
  TREE_SITTER,
  ...[...GRAMMARS].map((grammar) => `${TREE_SITTER}-${grammar}`),
];

/** What the spaces of days and amounts read text with. */
const PARSERS = {
  chrono: `import { Chrono, casual } from 'chrono-node/en'; EXPORT { Chrono, casual };`,
  'number-words': `import { recognizeNumber } from '@microsoft/recognizers-text-number'; EXPORT { recognizeNumber };`,
};

/** In a bundle that is not an ES module, import.meta is empty. */
const THIS_SCRIPT = `const THIS_SCRIPT = import.meta.url ?? (typeof __filename === 'string' ? __filename : globalThis.location?.href);`;
const REQUIRE = `const require = process.getBuiltinModule('node:module').createRequire(THIS_SCRIPT);`;
/** In a banner, because the minifier would drop the comments that keep bundlers off it. */
const IMPORT_SCRIPT = `const importScript = (address) => import(/* webpackIgnore: true */ /* @vite-ignore */ address);`;
const NOTICE = `/*! The licences of the packages in this file are in hedgeset's dist/assets/LICENSES.txt. */`;

const portableHost: Plugin = {
  name: 'portable-host',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/host$/ }, ({ resolveDir }) =>
      resolveDir === resolve('libs/assets/src')
        ? { path: resolve(resolveDir, 'portable-host.ts') }
        : undefined,
    );
  },
};

/** NestJS injects by the types of parameters, which esbuild does not record. */
const decoratorMetadata: Plugin = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad({ filter: /apps.api.src.*\.ts$/ }, async ({ path }) => ({
      contents: (await transformFile(path, { sourceMaps: 'inline' })).code,
    }));
  },
};

/** The scripts are always handed their WebAssembly, so their branches for Node and pages are cut. */
const SCRIPT: BuildOptions = {
  minify: true,
  outdir: 'dist/assets',
  external: ['node:*', 'module', 'url', 'fs/promises'],
  define: {
    process: 'undefined',
    'globalThis.process': 'undefined',
    __filename: 'undefined',
    define: 'undefined',
    document: '{}',
  },
  logLevel: 'error',
};

/** Builds the command, the explorer, the two ES modules and the assets. Returns the files that went in. */
export async function bundle(): Promise<string[]> {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
  const builds: BuildOptions[] = [
    {
      // Loading some 400 modules would take longer than most commands' work.
      entryPoints: ['apps/cli/src/main.ts'],
      outfile: 'dist/hedgeset.js',
      platform: 'node',
      format: 'cjs',
      packages: 'external',
      banner: {},
      sourcemap: true,
      plugins: [decoratorMetadata],
    },
    {
      entryPoints: ['apps/explorer/src/main.tsx'],
      outfile: 'dist/apps/explorer/app.js',
      format: 'iife',
      minify: true,
    },
    {
      entryPoints: ['libs/model/src/predict.ts'],
      outfile: 'dist/predict.mjs',
      banner: { js: [NOTICE, THIS_SCRIPT, IMPORT_SCRIPT].join('\n') },
      minify: true,
      sourcemap: true,
    },
    {
      // Dependencies are inlined: their require() of built-ins would fail in a user's ES module.
      entryPoints: ['libs/public/src/index.ts'],
      outfile: 'dist/for-bundlers.mjs',
      platform: 'node',
      banner: { js: [NOTICE, THIS_SCRIPT, IMPORT_SCRIPT, REQUIRE].join('\n') },
      sourcemap: true,
      define: { BUNDLED_VERSION: JSON.stringify(version) },
    },
    {
      ...SCRIPT,
      entryPoints: { highs: `${HIGHS}.js`, 'tree-sitter': `${TREE_SITTER}.js` },
      outExtension: { '.js': '.mjs' },
    },
    {
      ...SCRIPT,
      entryPoints: [`${TREE_SITTER}.js`],
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
    },
    ...Object.entries(PARSERS).flatMap(([name, contents]) =>
      (['esm', 'cjs'] as const).map((format) => ({
        minify: true,
        format,
        mainFields: ['module', 'main'],
        stdin: {
          contents: contents.replace(
            'EXPORT',
            format === 'esm' ? 'export default' : 'module.exports =',
          ),
          resolveDir: '.',
        },
        outfile: `dist/assets/${name}.${format === 'esm' ? 'mjs' : 'cjs'}`,
      })),
    ),
  ];
  const common: BuildOptions = {
    bundle: true,
    format: 'esm',
    banner: { js: NOTICE },
    plugins: [portableHost],
  };
  const results = await Promise.all(
    builds.map((options) => build({ ...common, ...options, metafile: true })),
  );
  for (const file of BINARIES) copyFileSync(`${file}.wasm`, `dist/assets/${basename(file)}.wasm`);
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
