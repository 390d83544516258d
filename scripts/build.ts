import { rmSync, writeFileSync } from 'node:fs';
import { bundle } from './bundle';
import { compileModules, compileTypes } from './compile';
import { notices } from './notices';

async function build(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  const [, bundledFiles] = await Promise.all([compileTypes(), bundle(), compileModules()]);
  writeFileSync('dist/assets/LICENSES.txt', notices(bundledFiles));
}

void build();
