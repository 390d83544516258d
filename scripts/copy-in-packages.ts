import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { buildSync, type Metafile } from 'esbuild';

/** Development dependencies that install ten times the code that runs: tests, maps, several builds. */
const COPIED = [
  '@noble/hashes/sha2',
  '@noble/hashes/utils',
  'csv-parse',
  'csv-parse/sync',
  'csv-stringify/sync',
  'js-yaml',
  'kysely',
  'preact-render-to-string',
  'prom-client',
  'read-excel-file/node',
];

/** Bundles each into dist/packages, and points the compiled code there. */
export function copyInPackages(dependencies: readonly string[]): Metafile {
  const { metafile } = buildSync({
    entryPoints: Object.fromEntries(COPIED.map((name) => [name, require.resolve(name)])),
    outdir: 'dist/packages',
    bundle: true,
    platform: 'node',
    external: [...dependencies],
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
  });
  for (const name of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.js') || name.startsWith('packages')) continue;
    const file = `dist/${name.replaceAll('\\', '/')}`;
    const folder = posix.relative(posix.dirname(file), 'dist/packages');
    const code = readFileSync(file, 'utf8');
    // A line limit may have broken a string with a backslash.
    const linked = code.replace(/\brequire\(\s*["']([^"']+)["']\s*\)/g, (call, written: string) => {
      const module = written.replaceAll('\\\n', '');
      return COPIED.includes(module) ? `require("./${folder}/${module}.js")` : call;
    });
    if (linked !== code) writeFileSync(file, linked);
  }
  return metafile;
}
