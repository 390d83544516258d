import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { build, transform, type BuildOptions, type Metafile, type Plugin } from 'esbuild';
import { copyInPackages } from './copy-in-packages';

const TREE_SITTER = 'node_modules/@vscode/tree-sitter-wasm/wasm/tree-sitter';
const HIGHS = 'node_modules/highs/build/highs';
const BINARIES = [
  HIGHS,
  TREE_SITTER,
  ...['python', 'typescript', 'tsx'].map((grammar) => `${TREE_SITTER}-${grammar}`),
];

/** What the spaces of days and amounts read text with. */
const PARSERS = {
  chrono: `import { Chrono, casual } from 'chrono-node/en'; EXPORT { Chrono, casual };`,
  'number-words': `import { recognizeNumber } from '@microsoft/recognizers-text-number'; EXPORT { recognizeNumber };`,
};

/** Their package carries only its own licence. All are under the same MIT terms. */
const TREE_SITTER_NOTICE = `The tree-sitter files, under the MIT terms given for @vscode/tree-sitter-wasm:
tree-sitter: Copyright (c) 2018-2024 Max Brunsfeld
tree-sitter-python: Copyright (c) 2016 Max Brunsfeld
tree-sitter-typescript and tsx: Copyright (c) 2017 Max Brunsfeld`;

/** In a bundle that is not an ES module, import.meta is empty. */
const THIS_SCRIPT = `const THIS_SCRIPT = import.meta.url ?? (typeof __filename === 'string' ? __filename : globalThis.location?.href);`;
const REQUIRE = `const require = process.getBuiltinModule('node:module').createRequire(THIS_SCRIPT);`;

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

/** Only removing a hierarchy's nodes needs graphology, and a saved model's are already gone. */
const withoutGraphology: Plugin = {
  name: 'without-graphology',
  setup(bundler) {
    bundler.onLoad({ filter: /node_modules.graphology./ }, () => ({ contents: '' }));
  },
};

/** esbuild keeps the comments inside classes, which would weigh on every page. */
const withoutComments: Plugin = {
  name: 'without-comments',
  setup(bundler) {
    bundler.onLoad({ filter: /node_modules.*\.m?js$/ }, async ({ path }) => ({
      contents: (await transform(readFileSync(path, 'utf8'), { minifyWhitespace: true })).code,
    }));
    bundler.onLoad({ filter: /libs.*\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^ *\/\*\*[^]*?\*\//gm, ''),
      loader: 'ts',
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

/** Builds `hedgeset/predict`, the main entry for bundlers, the assets that both load, and dist/packages. */
export async function buildModules(command: Metafile): Promise<void> {
  const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as {
    version: string;
    dependencies: object;
  };
  const builds: BuildOptions[] = [
    {
      entryPoints: ['libs/model/src/predict.ts'],
      outfile: 'dist/predict.mjs',
      banner: { js: THIS_SCRIPT },
      // Minifying white space would drop the comments that keep bundlers off import().
      minifyIdentifiers: true,
      minifySyntax: true,
      plugins: [portableHost, withoutGraphology, withoutComments],
    },
    {
      // Dependencies are inlined: their require() of built-ins would fail in a user's ES module.
      entryPoints: ['libs/public/src/index.ts'],
      outfile: 'dist/for-bundlers.mjs',
      platform: 'node',
      banner: { js: `${THIS_SCRIPT}\n${REQUIRE}` },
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
  const results = await Promise.all(
    builds.map((options) =>
      build({ bundle: true, format: 'esm', plugins: [portableHost], ...options, metafile: true }),
    ),
  );
  for (const file of BINARIES) copyFileSync(`${file}.wasm`, `dist/assets/${basename(file)}.wasm`);
  const copied = [
    command,
    copyInPackages(Object.keys(dependencies)),
    ...results.map(({ metafile }) => metafile),
  ];
  writeFileSync('dist/assets/LICENSES.txt', licences(copied));
}

/** The licence of every package that is copied into dist. */
function licences(metafiles: readonly Metafile[]): string {
  const folders = metafiles
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap(
      (path) =>
        /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path.replace(/^\(disabled\):/, '')) ?? [],
    );
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    // A package without a licence file names its licence and authors in its manifest.
    const text = readFileSync(`${folder}/${file ?? 'package.json'}`, 'utf8');
    return `${folder.split('node_modules/').at(-1)}\n\n${text}`;
  });
  return [TREE_SITTER_NOTICE, ...texts].join('\n\n----\n\n');
}
