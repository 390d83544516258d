// Run once for each new format version: npx tsx --tsconfig test/bench/tsconfig.json test/support/make-fixtures.ts
import { mkdirSync, writeFileSync } from 'node:fs';
import { calibrate, code, digits, hierarchy, years } from '@hedgeset/core';
import { FORMAT_VERSION } from '@hedgeset/model';
import { seededRandom } from '@hedgeset/stats';
import { drawFrom, labelledRows, PETS } from './examples';
import { codeLines, yearQuestions } from './llm-rows';
import { calibrateOn, startServer } from './server';

const FOLDER = `test/fixtures/format-${FORMAT_VERSION}`;
const random = seededRandom(0);
const space = hierarchy(PETS);
const rows = labelledRows(5, 3000, random);
const few = rows.slice(0, 200);
const numbers = few.map(() => {
  const scores = labelledRows(10, 2, random).map((row) => row.scores);
  return { scores, label: 10 * drawFrom(scores[0], random) + drawFrom(scores[1], random) };
});
const target = rows.filter(({ label }, i) => label === 0 || i % 2 === 0);

const KINDS = {
  flat: { rows: few },
  'hierarchy-price': { space, rows: few, maxNodes: 2, delta: 0.05 },
  'hierarchy-mass': { space, rows: few, maxNodes: 2, rule: 'mass' },
  highs: { space, rows: few.slice(0, 20), maxNodes: 2, solver: 'highs' },
  logits: {
    rows: few.map(({ scores, label }) => ({ scores: scores.map(Math.log), label })),
    scoreType: 'logits',
    scaling: 'ts',
  },
  digits: { space: digits(2), rows: numbers, epsilon: 0.3 },
  years: { space: years(1900, 2029), rows: yearQuestions(200, random), maxNodes: 2 },
  'code-fitted': { space: code('python'), rows: codeLines(200, random) },
  'code-tokens': { space: code('python'), rows: codeLines(200, random), cost: 'tokens' },
  shift: { space, rows, target, delta: 0.1, epsilon: 0.2 },
  'randomised-raps': { rows: few, method: 'randomised-raps', seed: 7 },
  saps: { rows: few, method: 'saps' },
  'class-p-values': { rows: few, conditional: 'class', pValues: true },
  cluster: { rows, conditional: 'cluster' },
  group: {
    space,
    rows: few.map((row, i) => ({ ...row, group: `g${i % 2}` })),
    conditional: 'group',
  },
  climb: { space, rows: few, method: 'climb' },
  nested: { space, rows: few.slice(0, 20), method: 'nested', maxNodes: 2 },
};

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
