import { readdirSync, readFileSync } from 'node:fs';
import * as library from '@hedgeset/public';
import { scratch } from '../support/binary';
import { startServer } from '../support/server';
import { currentSurface } from '../support/surface';

const listed = JSON.parse(readFileSync('test/fixtures/surface.json', 'utf8'));

it('has every public name that is listed, and lists every one that it has', async () => {
  const work = scratch();
  const server = await startServer(['--data', work.folder]);
  try {
    // Names are added to the list, and never taken from it.
    expect(await currentSurface(server)).toEqual(listed);
  } finally {
    await server.stop();
    work.remove();
  }
});

it('names every function, flag, variable and route in the manual', () => {
  const manual = readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => readFileSync(`docs/${name}`, 'utf8'))
    .join();
  const names = [
    ...Object.keys(library),
    ...listed.variables,
    ...[...listed.commands, ...listed.routes].map((name) => name.split(' ').at(-1)),
  ];
  expect([...new Set(names)].filter((name) => !manual.includes(name))).toEqual([]);
});
