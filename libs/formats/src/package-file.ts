import { dirname, join } from 'node:path';

/** Defined only in the build for bundlers, which may end up anywhere. */
declare const BUNDLED_VERSION: string | undefined;

/** The path of a file that ships in the package, or nothing in a bundle that has left it behind. */
export function findPackageFile(...parts: string[]): string | undefined {
  let manifest: string;
  try {
    manifest = require.resolve('hedgeset/package.json');
  } catch {
    return undefined;
  }
  // Another release's workers might choose other sets.
  const isAnother =
    typeof BUNDLED_VERSION === 'string' &&
    (require(manifest) as { version: string }).version !== BUNDLED_VERSION;
  return isAnother ? undefined : join(dirname(manifest), ...parts);
}

/** The path of a file that ships in the package, from source and from the build alike. */
export function packageFile(...parts: string[]): string {
  const path = findPackageFile(...parts);
  if (path !== undefined) return path;
  throw new Error(
    `This needs hedgeset's file ${parts.join('/')}. Install the same version of hedgeset beside the bundle.`,
  );
}
