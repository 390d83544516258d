import { InputError, quote } from '@hedgeset/errors';

/** A string or a URL. In Node, a string may be a path. */
export type Address = string | { readonly href: string };
export type Asset = Address | ArrayBuffer | Uint8Array;

/** The address of a copy of the package's dist/assets, or a function from a file's name to the file. */
export type AssetSource = Address | ((name: string) => Asset | Promise<Asset>);

let source: AssetSource | undefined;

/** Tells a page or a bundle where HiGHS and the code grammars are. Nothing loads until a model needs it. */
export function setAssets(given: AssetSource): void {
  if (typeof given !== 'function' && !isAddress(given)) {
    throw new InputError(
      'invalid_option',
      `setAssets was given ${quote(given)}; give a folder's address, or a function from a file's name to its bytes or address.`,
    );
  }
  source = given;
}

export function assetSource(): AssetSource | undefined {
  return source;
}

export function isAddress(value: unknown): value is Address {
  return typeof value === 'string' || value instanceof URL;
}
