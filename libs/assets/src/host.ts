// For Node, unbundled. The ES modules are built with portable-host.ts in this file's place.
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const installed = (name: string): string =>
  join(dirname(require.resolve('hedgeset/package.json')), 'dist', 'assets', name);

/** The bytes of a file in dist/assets. */
export function assetBytes(name: string): Promise<Uint8Array> {
  return readFile(name === 'highs.wasm' ? require.resolve('highs/runtime') : installed(name));
}

/** What a script in dist/assets exports. import() would fail under a user's Jest. */
export function assetScript(name: string): Promise<unknown> {
  return Promise.resolve(name === 'highs' ? require('highs') : require(installed(`${name}.cjs`)));
}
