import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync, type Metafile } from 'esbuild';
import { BUNDLE, BYTECODE, compileCommand } from '../apps/cli/src/compiled-command';

/** Most commands load these, and finding and compiling their files costs more than running them. */
const INLINED = ['commander', 'jstat', 'pure-rand', '@noble/hashes'];

/** Loading the command as some 200 modules would take longer than most of its work. */
export function bundleCommand(): Metafile {
  const { dependencies, devDependencies } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  ) as Record<string, object>;
  const packages = Object.keys({ ...dependencies, ...devDependencies });
  const common = { bundle: true, platform: 'node' } as const;
  buildSync({ ...common, entryPoints: ['apps/cli/src/launch.ts'], outfile: 'dist/hedgeset.js' });
  return buildSync({
    ...common,
    entryPoints: ['apps/cli/src/main.ts'],
    outfile: `dist/${BUNDLE}`,
    external: ['hedgeset', ...packages.filter((name) => !INLINED.includes(name))],
    // The hashes need nothing of node:crypto, which is slow to load.
    alias: { '@noble/hashes/crypto': './node_modules/@noble/hashes/esm/crypto.js' },
    banner: { js: '(function (require) {' },
    footer: { js: '})' },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    metafile: true,
  }).metafile;
}

/**
 * Runs the usual commands on a few rows, and saves what V8 compiled for them.
 * Bytecode for the whole bundle would take as long to load as it saves.
 */
export async function saveBytecode(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'hedgeset-build-'));
  const [rows, model] = ['rows.jsonl', 'model.json'].map((name) => join(folder, name));
  writeFileSync(
    rows,
    '{"scores":[0.9,0.1],"label":0}\n{"scores":[0.2,0.8],"label":1}\n'.repeat(10),
  );
  const command = compileCommand('dist');
  process.stdout.write = () => true;
  for (const [name, modelFlag] of [
    ['calibrate', '--out'],
    ['evaluate', '--model'],
    ['predict', '--model'],
  ]) {
    process.argv = [process.execPath, BUNDLE, name, '--scores', rows, modelFlag, model];
    command.run(createRequire(resolve('dist', BUNDLE)));
    await once(process, 'beforeExit');
  }
  writeFileSync(join('dist', BYTECODE), command.save());
  rmSync(folder, { recursive: true });
}
