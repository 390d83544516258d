// Stands in for host.ts in the ES modules, which run in pages, workers and Node.
import { assetSource, isAddress, type Address } from './source';

/** This script's address, or its path in a CommonJS bundle. scripts/bundle.ts defines it. */
declare const THIS_SCRIPT: string;
/** import(), with the comments that keep bundlers off it. scripts/bundle.ts defines it. */
declare function importScript(address: string): Promise<{ default: unknown }>;
declare const location: { readonly href: string } | undefined;

/** Asked for at run time, so that a bundler sees no built-in. */
const node = globalThis.process?.getBuiltinModule === undefined ? undefined : globalThis.process;

export function assetBytes(name: string): Promise<Uint8Array> {
  return load(name, async (asset) => {
    if (!(asset instanceof URL)) return asset;
    if (node && asset.protocol === 'file:')
      return node.getBuiltinModule('node:fs/promises').readFile(asset);
    const response = await fetch(asset);
    if (!response.ok) throw new Error(`${asset.href} answered ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  }).then((bytes) => {
    // Many servers answer an unknown path with their front page.
    if (new TextDecoder().decode(bytes.subarray(0, 4)) === '\0asm') return bytes;
    throw notLoaded(name, new Error('it is not WebAssembly'));
  });
}

export function assetScript(name: string): Promise<unknown> {
  return load(`${name}.mjs`, async (asset) => {
    const address =
      asset instanceof URL
        ? asset.href
        : `data:text/javascript,${encodeURIComponent(new TextDecoder().decode(asset))}`;
    return (await importScript(address)).default;
  });
}

async function load<Value>(
  name: string,
  read: (asset: URL | Uint8Array) => Promise<Value>,
): Promise<Value> {
  try {
    const source = assetSource() ?? defaultFolder();
    if (typeof source !== 'function')
      return await read(new URL(name, urlOf(source).href.replace(/\/?$/, '/')));
    const asset = await source(name);
    if (!asset) throw new Error('the function given to setAssets returned nothing');
    return await read(isAddress(asset) ? urlOf(asset) : new Uint8Array(asset));
  } catch (error) {
    throw notLoaded(name, error as Error);
  }
}

function notLoaded(name: string, cause: Error): Error {
  return new Error(
    `This model needs ${name}, which did not load (${cause.message}). Copy hedgeset's dist/assets folder, and give its address to setAssets().`,
    { cause },
  );
}

function urlOf(address: Address): URL {
  if (typeof address !== 'string') return new URL(address.href);
  if (typeof location !== 'undefined') return new URL(address, location.href);
  // One letter before a colon is a Windows drive.
  const isPath = !/^[a-z][a-z\d+.-]+:/i.test(address);
  return node && isPath
    ? node.getBuiltinModule('node:url').pathToFileURL(address)
    : new URL(address);
}

/** In the installed package if there is one, and otherwise beside this script. */
function defaultFolder(): URL {
  try {
    const installed = node?.getBuiltinModule('node:module').createRequire(THIS_SCRIPT);
    if (installed) return new URL('dist/assets', urlOf(installed.resolve('hedgeset/package.json')));
  } catch {
    // A bundle was moved away from node_modules.
  }
  return new URL('assets', urlOf(THIS_SCRIPT));
}
