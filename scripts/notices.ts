import { readdirSync, readFileSync } from 'node:fs';

/** The licence of every package that a bundled file belongs to, and of what those carry unnamed. */
export function notices(bundledFiles: readonly string[]): string {
  const folders = bundledFiles.flatMap(
    (path) => /node_modules\/(?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    // A package without a licence file names its licence and authors in its manifest.
    const text = readFileSync(`${folder}/${file ?? 'package.json'}`, 'utf8');
    return `${folder.split('node_modules/').at(-1)}\n\n${text}`;
  });
  return [...texts, readFileSync('scripts/inner-notices.txt', 'utf8')].join('\n\n----\n\n');
}
