import { dirname, join } from 'node:path';

/** The path of a file that ships in the package, from source and from the build alike. */
export function packageFile(...parts: string[]): string {
  return join(dirname(require.resolve('hedgeset/package.json')), ...parts);
}
