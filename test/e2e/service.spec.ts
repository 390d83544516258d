import { calibrate, hierarchy, solve } from '@hedgeset/core';
import { seededRandom } from '@hedgeset/stats';
import { collect } from '../support/data';
import { labelledRows, PETS } from '../support/examples';
import { startServer } from '../support/server';

const rows = labelledRows(5, 50, seededRandom(0));
const space = hierarchy(PETS);
let server;
beforeAll(async () => (server = await startServer()));
afterAll(() => server.stop());

it('stores versions of a model and predicts as the library does', async () => {
  const models = await Promise.all(
    [0.1, 0.3].map((epsilon) => calibrate({ space, rows, epsilon })),
  );
  for (const model of models) await server.call('PUT', '/v1/models/pets', model);
  for (const [query, version] of [
    ['', 2],
    ['?version=1', 1],
  ]) {
    const { body } = await server.call('POST', `/v1/models/pets/predict${query}`, { rows });
    expect(body).toEqual({ version, sets: await collect(models[version - 1].predictAll(rows)) });
  }
});

it('solves as the library does', async () => {
  const options = { rows, threshold: 0.8, rule: 'mass', maxNodes: 2 };
  const { body } = await server.call('POST', '/v1/solve', { ...options, space: PETS });
  expect(body.sets).toEqual(await collect(solve({ ...options, space })));
});

it('answers bad requests with a problem document, and describes itself', async () => {
  const { status, headers, body } = await server.call('POST', '/v1/solve', {
    rows: [{ scores: [2, 3] }],
    threshold: 0.1,
  });
  expect([status, body.code]).toEqual([400, 'invalid_scores']);
  expect(headers.get('content-type')).toContain('application/problem+json');
  expect((await server.call('POST', '/v1/models/absent/predict', { rows })).status).toBe(404);
  expect((await server.call('GET', '/openapi.json')).body.paths).toHaveProperty(['/v1/solve']);
});
