import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, sep } from 'node:path';

const LIBRARIES = 'dist/libs';

/** `nest build` makes aliases relative in import statements, but not in the types that tsc infers. */
export function linkTypes(): void {
  for (const name of readdirSync(LIBRARIES, { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.d.ts')) continue;
    const file = posix.join(LIBRARIES, ...name.split(sep));
    const linked = readFileSync(file, 'utf8').replace(
      /import\("@hedgeset\/([\w-]+)"\)/g,
      (_, library: string) =>
        `import("./${posix.relative(posix.dirname(file), `${LIBRARIES}/${library}/src/index`)}")`,
    );
    writeFileSync(file, linked);
  }
}
