import { buildSync } from 'esbuild';
import { bundleCommand, saveBytecode } from './build-command';
import { buildModules } from './build-modules';
import { linkTypes } from './link-types';

const command = bundleCommand();

buildSync({
  entryPoints: ['apps/explorer/src/main.tsx'],
  outfile: 'dist/apps/explorer/app.js',
  bundle: true,
  minify: true,
});

linkTypes();
void buildModules(command).then(saveBytecode);
