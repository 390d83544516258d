// Adds the stored files that are missing, and leaves the others alone. After a build:
// npx tsx --tsconfig test/bench/tsconfig.json test/support/make-fixtures.ts
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { calibrate, code, flat, hierarchy, numbers } from '@hedgeset/public';
import { FORMAT_VERSION } from '@hedgeset/model';
import { seededRandom } from '@hedgeset/stats';
import { migrations } from '../../apps/api/src/storage/migrations';
import { labelledRows, PETS } from './examples';
import { few, KINDS, rows, target } from './model-kinds';
import { calibrateOn, startServer } from './server';

const MODELS = `test/fixtures/format-${FORMAT_VERSION}/models`;
const DATABASE = `test/fixtures/database-${Object.keys(migrations(false)).at(-1).slice(0, 4)}`;

const CLASSES = [...'abcdefghijklmnopqr'];

const repeated = (list, times) => Array(times).fill(list).flat();

/** Settings that a model file records, and that no entry of `KINDS` has. */
const VARIANTS = {
  'abstaining-often': { ...KINDS.abstaining, maxSize: 1, epsilon: 0.3 },
  'abstaining-by-group': {
    ...KINDS.abstaining,
    rows: KINDS.abstaining.rows.map((row, i) => ({ ...row, group: 'ab'[i % 2] })),
    conditional: 'group',
    epsilon: 0.3,
  },
  'all-labels': { ...KINDS.recall, multiLabel: 'all', epsilon: 0.3 },
  'allow-empty': { rows: few, allowEmpty: true, epsilon: 0.6 },
  'choices-fitted': {
    ...KINDS.lists,
    maxNodes: 2,
    epsilon: 0.2,
    rows: KINDS.lists.rows.map(({ scores, label }, i) => {
      const [best, second] = Object.keys(scores);
      return {
        samples: [...Array(9 - (i % 3)).fill(best), ...Array(1 + (i % 3)).fill(second)],
        label,
      };
    }),
  },
  'code-abstaining': {
    ...KINDS['code-fitted'],
    rows: repeated(KINDS['code-fitted'].rows, 3),
    minKept: 0.8,
    epsilon: 0.2,
  },
  'code-mass': { ...KINDS['code-fitted'], rule: 'mass' },
  'code-samples-fitted': { ...KINDS['code-samples'], cost: 'fitted' },
  'code-typescript': {
    space: code('typescript'),
    rows: few.map(({ label }) => ({
      samples: [1, 1, label].map((n) => `const y: number = x + ${n};`),
      label: `const y: number = x + ${label};`,
    })),
  },
  'decimal-comma': {
    space: numbers(0, 1000, 0.5),
    rows: few.map(({ label }, i) => ({
      samples: [`${14 + label},5`, `${14 + (i % 5)},5`],
      label: 14.5 + label,
    })),
    decimalMark: 'comma',
  },
  estimates: {
    space: numbers(0, 1000000, 0.01),
    rows: few.map((_, i) => ({ scores: 100 + i, label: (100 + i) * (1 + 0.05 * Math.sin(i)) })),
    rule: 'mass',
  },
  'mass-by-price': {
    space: hierarchy({
      leaves: CLASSES,
      edges: CLASSES.flatMap((a) =>
        CLASSES.filter((b) => a < b).flatMap((b) => [a, b].map((leaf) => [`${a}+${b}`, leaf])),
      ),
    }),
    rows: labelledRows(CLASSES.length, 60, seededRandom(0)),
    rule: 'mass',
    maxNodes: 2,
    epsilon: 0.3,
  },
  'inner-labels': {
    space: hierarchy(PETS),
    rows: few.map(({ scores, label }, i) => ({
      scores,
      label: i % 4 ? PETS.leaves[label] : 'pet',
    })),
  },
  'label-kind': { space: flat(['4', '3', '2', '1', '0']), rows: few, labelKind: 'position' },
  ...Object.fromEntries(
    ['flat', 'lists', 'digits', 'years', 'numbers', 'difficulty', 'shift', 'recall'].map((kind) => [
      `readable-${kind}`,
      { ...KINDS[kind], rule: 'readable' },
    ]),
  ),
  raw: { ...KINDS.ranks, scoreType: 'raw', conditional: 'difficulty' },
  'raw-lists': { ...KINDS.lists, scoreType: 'raw' },
  'shift-groups': { ...KINDS.shift, delta: undefined, shiftGroups: ['pet', 'wolf', 'wig'] },
  'shift-wcp': {
    ...KINDS.lists,
    target: KINDS.lists.rows.filter(
      ({ label }, i) => i % 4 === 0 || label === KINDS.lists.rows[0].label,
    ),
    shiftMethod: 'wcp',
    epsilon: 0.2,
  },
  'years-not-fitted': { ...KINDS.years, fit: 'none' },
};

function save(path, value) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${JSON.stringify(value)}\n`, { flag: 'wx' });
}

async function makeModel(path, options) {
  const model = await calibrate({ ...options, threads: 1 });
  const asked = options.rows.slice(0, 8);
  const sets = await Promise.all(asked.map((row) => model.predict(row)));
  save(path, { file: model, rows: asked, sets });
}

/** Versions 1, 3 and 2 go live in that order, 4 is held back, and 2 gets two batches of feedback. */
async function storeStaged(server, fedBack) {
  const file = (await calibrate({ ...KINDS['hierarchy-price'], delta: undefined })).toJSON();
  for (const live of [true, false, true, false])
    await server.call('PUT', `/v1/models/staged?live=${live}`, file);
  await server.call('POST', '/v1/models/staged/promote', { version: 2 });
  for (const [key, batch] of [fedBack.slice(0, 100), fedBack.slice(100)].entries()) {
    const headers = { 'idempotency-key': `batch-${key}` };
    await server.call('POST', '/v1/models/staged/feedback', { rows: batch }, headers);
  }
}

async function makeDatabase() {
  const server = await startServer(['--data', `${DATABASE}/database`]);
  const job = await calibrateOn(server, 'pets', {
    space: PETS,
    rows: rows.slice(0, 800),
    maxNodes: 2,
  });
  await server.call('PUT', '/v1/models/pets', (await calibrate(KINDS['hierarchy-mass'])).toJSON());
  await server.call('POST', '/v1/models/pets/predict?version=1', { rows: target });
  await server.call('POST', '/v1/models/pets/feedback?version=1', { rows: few });
  const fedBack = rows.slice(800, 950);
  await storeStaged(server, fedBack);
  save(`${DATABASE}/feedback.json`, fedBack);

  const requests = [
    ...['', '/pets/versions', '/pets/monitor?version=1', '/staged/versions', '/staged/monitor'].map(
      (path) => ['GET', `/v1/models${path}`],
    ),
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
  save(`${DATABASE}/replies.json`, replies);
  await server.stop();
  rmSync(`${DATABASE}/database/hedgeset.lock`);
}

async function main() {
  for (const [name, options] of Object.entries({ ...KINDS, ...VARIANTS })) {
    const path = `${MODELS}/${name}.json`;
    if (!existsSync(path)) await makeModel(path, options);
  }
  if (!existsSync(DATABASE)) await makeDatabase();
}

void main();
