import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { transformFile } from '@swc/core';

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) =>
    posix.join(folder, ...name.split(sep)),
  );

/** Node and users' compilers do not know the aliases of tsconfig.json, so they become relative paths. */
function writeLinked(file: string, code: string): void {
  const folder = posix.dirname(file);
  const linked = code.replace(
    /(?<=['"])@hedgeset\/([\w-]+)(\/[\w/-]+)?(?=['"])/g,
    (_, name: string, module: string = '/index') =>
      `./${posix.relative(folder, `dist/${name === 'api' ? 'apps' : 'libs'}/${name}/src${module}`)}`,
  );
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, linked);
}

/** The library and the service, as one CommonJS module for each source file. */
export async function compileModules(): Promise<void> {
  const sources = ['libs', 'apps/api']
    .flatMap(filesIn)
    .filter((file) => /(?<!\.spec|\.d)\.tsx?$/.test(file));
  await Promise.all(
    sources.map(async (source) => {
      const file = `dist/${source.replace(/\.tsx?$/, '.js')}`;
      const { code, map } = await transformFile(source, {
        sourceMaps: true,
        sourceFileName: posix.relative(posix.dirname(file), source),
      });
      writeLinked(file, `${code}\n//# sourceMappingURL=${posix.basename(file)}.map\n`);
      writeFileSync(`${file}.map`, map!);
    }),
  );
}

export async function compileTypes(): Promise<void> {
  const command = [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json'];
  const tsc = spawn(process.execPath, command, { stdio: 'inherit' });
  await once(tsc, 'exit');
  if (tsc.exitCode !== 0) throw new Error('The types were not built.');
  for (const file of filesIn('dist'))
    if (file.endsWith('.d.ts')) writeLinked(file, readFileSync(file, 'utf8'));
}
