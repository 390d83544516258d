import { buildSync } from 'esbuild';
import { buildModules } from './build-modules';
import { linkTypes } from './link-types';

// Loading the command as some 200 modules would take longer than most of its work.
buildSync({
  entryPoints: ['apps/cli/src/main.ts'],
  outfile: 'dist/hedgeset.js',
  bundle: true,
  platform: 'node',
  packages: 'external',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
});

buildSync({
  entryPoints: ['apps/explorer/src/main.tsx'],
  outfile: 'dist/apps/explorer/app.js',
  bundle: true,
  minify: true,
});

linkTypes();
void buildModules();
