import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { hostname } from 'node:os';
import { scratch } from '../support/binary';
import { startProcess } from '../support/server';

const LOAD = "const folders = require('./dist/libs/formats/src/bytes/temporary-folder.js');";
const HOST = encodeURIComponent(hostname());

let work;
beforeEach(() => (work = scratch()));
afterEach(() => work.remove());

const sweep = (before = '') =>
  spawnSync(process.execPath, ['-e', `${LOAD} ${before}; folders.removeAbandonedFolders()`], {
    env: { TMPDIR: work.folder },
  });

it("removes a folder with the process's own id, as process 1 finds one, but not another machine's", () => {
  mkdirSync(work.path('hedgeset-temporary-elsewhere-1-abcdef'));
  const { status } = sweep(
    `fs.mkdirSync(os.tmpdir() + '/hedgeset-temporary-${HOST}-' + process.pid + '-abcdef')`,
  );
  expect(status).toBe(0);
  expect(readdirSync(work.folder)).toEqual(['hedgeset-temporary-elsewhere-1-abcdef']);
});

it.each([
  ['an id that another process has here', `${HOST}-1`],
  ['an id that no process has here', `${HOST}-99999999`],
  ['another host name', 'container-1'],
])("keeps a container's folder with %s for just as long as it lives", async (_case, owner) => {
  const script = `${LOAD} folders.temporaryFolder().then((made) => console.log(made.path)); setInterval(() => {}, 1000)`;
  const holder = await startProcess(['-e', script], { TMPDIR: work.folder }, /^(.+)\n/);
  const name = `hedgeset-temporary-${owner}-abcdef`;
  try {
    renameSync(holder.match[1], work.path(name));
    sweep();
    expect(readdirSync(work.folder)).toEqual([name]);
  } finally {
    await holder.stop('SIGKILL');
  }
  sweep();
  expect(readdirSync(work.folder)).toEqual([]);
});
