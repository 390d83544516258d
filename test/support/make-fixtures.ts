// Run once for each new format version: npx tsx --tsconfig test/bench/tsconfig.json test/support/make-fixtures.ts
import { mkdirSync, writeFileSync } from 'node:fs';
import { calibrate } from '@hedgeset/core';
import { FORMAT_VERSION } from '@hedgeset/model';
import { PETS } from './examples';
import { few, KINDS, rows, target } from './model-kinds';
import { calibrateOn, startServer } from './server';

const FOLDER = `test/fixtures/format-${FORMAT_VERSION}`;

const save = (path, value) =>
  writeFileSync(`${FOLDER}/${path}`, `${JSON.stringify(value)}\n`, { flag: 'wx' });

async function makeDatabase() {
  const server = await startServer(['--data', `${FOLDER}/database`]);
  const job = await calibrateOn(server, 'pets', {
    space: PETS,
    rows: rows.slice(0, 800),
    maxNodes: 2,
  });
  await server.call('PUT', '/v1/models/pets', (await calibrate(KINDS['hierarchy-mass'])).toJSON());
  await server.call('POST', '/v1/models/pets/predict?version=1', { rows: target });
  await server.call('POST', '/v1/models/pets/feedback?version=1', { rows: few });
  const requests = [
    ...['', '/pets/versions', '/pets/monitor?version=1'].map((path) => [
      'GET',
      `/v1/models${path}`,
    ]),
    ['GET', `/v1/jobs/${job.id}`],
    ...[1, 2].map((version) => [
      'POST',
      `/v1/models/pets/evaluate?version=${version}`,
      { rows: few.slice(0, 20) },
    ]),
  ];
  const replies = [];
  for (const request of requests)
    replies.push({ request, reply: (await server.call(...request)).body });
  save('replies.json', replies);
  await server.stop();
}

async function main() {
  mkdirSync(`${FOLDER}/models`, { recursive: true });
  for (const [name, options] of Object.entries(KINDS)) {
    const model = await calibrate({ ...options, threads: 1 });
    const asked = options.rows.slice(0, 8);
    save(`models/${name}.json`, {
      file: model,
      rows: asked,
      sets: await Promise.all(asked.map((row) => model.predict(row))),
    });
  }
  await makeDatabase();
}

void main();
