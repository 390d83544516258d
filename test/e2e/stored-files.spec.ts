import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { calibrate, Model } from '@hedgeset/public';
import { FORMAT_VERSION } from '@hedgeset/model';
import { migrations } from '../../apps/api/src/storage/migrations';
import { scratch } from '../support/binary';
import { jobWhen, startServer } from '../support/server';

// These files were written by released versions. They are never made again or edited.

const read = (path) => JSON.parse(readFileSync(`test/fixtures/${path}`, 'utf8'));
const foldersWith = (part) =>
  readdirSync('test/fixtures').filter((name) => existsSync(`test/fixtures/${name}/${part}`));
const modelsIn = (folder) =>
  readdirSync(`test/fixtures/${folder}/models`).map((name) => `${folder}/models/${name}`);

it.each(foldersWith('models').flatMap(modelsIn))(
  'opens %s, with the same answers',
  async (path) => {
    const { file, rows, sets } = read(path);
    const model = Model.fromJSON(file);
    expect(model.guarantee).toMatchObject({
      kind: file.guarantee.kind,
      epsilon: file.guarantee.epsilon,
    });
    expect(await Promise.all(rows.map((row) => model.predict(row)))).toMatchObject(sets);
  },
);

it('keeps a model with each field of the current format', () => {
  const kept = modelsIn(`format-${FORMAT_VERSION}`).flatMap((path) => Object.keys(read(path).file));
  const fields = read('surface.json').library.flatMap(
    (name) => /^ModelFile\.(.*)/.exec(name)?.[1] ?? [],
  );
  expect([...new Set(kept)].sort()).toEqual(fields);
});

it('keeps a database of the latest migration', () => {
  const latest = Object.keys(migrations(false)).at(-1);
  expect(foldersWith('database')).toContain(`database-${latest.slice(0, 4)}`);
});

describe.each(foldersWith('database'))('the database of %s', (folder) => {
  const work = scratch();
  let server;
  beforeAll(async () => {
    cpSync(`test/fixtures/${folder}/database`, work.folder, { recursive: true });
    server = await startServer(['--data', work.folder]);
  });
  afterAll(async () => (await server.stop(), work.remove()));

  const call = async (method, route, body) =>
    (await server.call(method, `/v1/models/${route}`, body)).body;
  const adapted = async (route, body) => jobWhen(server, (await call('POST', route, body)).id);

  it('opens with its versions, job, monitor and rows', async () => {
    for (const { request, reply } of read(`${folder}/replies.json`))
      expect((await server.call(...request)).body).toMatchObject(reply);
    expect(await adapted('pets/adapt?version=1', { epsilon: 0.3 })).toMatchObject({
      status: 'succeeded',
      result: { version: 3 },
    });
  });

  if (!existsSync(`test/fixtures/${folder}/feedback.json`)) return;

  it('has every row that was fed back, in order', async () => {
    const rows = read(`${folder}/feedback.json`);
    const { space, maxNodes } = await call('GET', 'staged/file');
    for (const last of [rows.length, 70]) {
      const { result } = await adapted('staged/adapt', { from: 'feedback', last, live: false });
      const { threshold } = await calibrate({ space, maxNodes, rows: rows.slice(-last) });
      expect(await call('GET', `staged/file?version=${result.version}`)).toMatchObject({
        rows: last,
        threshold,
      });
    }
  });

  it('holds a staged version back, and recalls the order in which the others went live', async () => {
    const served = async () =>
      (await call('POST', 'staged/predict', { rows: [{ scores: [1, 0, 0, 0, 0] }] })).version;
    expect(await served()).toBe(2);
    await call('POST', 'staged/promote', { version: 4 });
    for (const version of [4, 2, 3]) {
      expect(await served()).toBe(version);
      await call('POST', 'staged/rollback');
    }
    expect(await served()).toBe(1);
  });
});
