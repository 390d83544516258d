import { calibrate, hierarchy, Model } from '@hedgeset/public';
import { shareDone } from '@hedgeset/pipeline';
import { seededRandom } from '@hedgeset/stats';
import { placeFor } from '../../apps/api/src/predictions/placement';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { calibrateOn, formOf, jobWhen, serverIn, startCalibration } from '../support/server';

const data = scratch();
const server = serverIn(data.folder);
afterAll(data.remove);

const random = seededRandom(3);
const [rows, fresh] = [2000, 500].map((count) => labelledRows(5, count, random));
const post = (route, body) => server.call('POST', `/v1/models/limited/${route}`, body);
let version;
beforeAll(async () => {
  const body = { space: PETS, rows, maxSize: 1, epsilon: 0.25 };
  version = (await calibrateOn(server, 'limited', body)).result;
});

it('follows the answered share, and holds only answered rows to the promise', async () => {
  const { sets } = (await post('predict', { rows: fresh })).body;
  const silent = fresh.filter((_, i) => sets[i].abstained);
  const answered = fresh.length - silent.length;
  const right = fresh.filter(
    ({ label }, i) => sets[i].nodes[0]?.id === hierarchy(PETS).leaves[label],
  );
  await post('predict', { rows: [silent[0]] });

  expect((await post('feedback', { rows: silent })).body).toMatchObject({
    answeredShare: answered / 501,
    feedback: { rows: silent.length, answeredShare: 0, coverage: null },
  });
  expect((await post('feedback', { rows: fresh })).body).toMatchObject({
    feedback: {
      answeredShare: answered / (500 + silent.length),
      coverage: right.length / answered,
      promised: 0.75,
    },
    alarms: { coverage: { fired: false } },
  });
  const wrong = right.map(({ scores, label }) => ({ scores, label: (label + 1) % 5 }));
  expect((await post('feedback', { rows: wrong })).body.alarms.coverage.fired).toBe(true);
});

it('cannot adapt, and says why', async () => {
  expect(version).toMatchObject({ canAdapt: false, abstention: { maxSize: 1 } });
  expect(await post('adapt', {})).toMatchObject({
    status: 409,
    body: { code: 'cannot_adapt', detail: expect.stringContaining('abstains') },
  });
});

it.each([
  [{ rows, maxSize: 1, target: fresh }, /--target cannot be combined with --max-size/],
  [formOf({ scores: jsonLines(rows), target: jsonLines(fresh) }, { maxSize: '1' }), /--target/],
  [{ rows, maxSize: 1, conditional: 'difficulty' }, /no proof/],
  [{ rows, maxSize: 1, method: 'aps' }, /leave out --method/],
  [{ rows, minKept: 0.5 }, /for code/],
])('refuses mistaken options before any job starts (%#)', async (body, detail) => {
  expect(await post('calibrations', body)).toMatchObject({
    status: 400,
    body: { detail: expect.stringMatching(detail) },
  });
});

it('describes every field of its answers', async () => {
  const { paths } = (await server.call('GET', '/openapi.json')).body;
  const fieldsOf = (route, method) =>
    paths[`/v1/models/{name}${route}`][method].responses[200].content['application/json'].schema
      .properties;
  for (const [answer, fields] of [
    [version, fieldsOf('', 'get')],
    [(await post('evaluate', { rows: fresh })).body, fieldsOf('/evaluate', 'post')],
    [(await server.call('GET', '/v1/models/limited/monitor')).body, fieldsOf('/monitor', 'get')],
  ])
    expect(Object.keys(fields)).toEqual(expect.arrayContaining(Object.keys(answer)));
  expect(fieldsOf('/predict', 'post').sets.items.oneOf[0].properties).toHaveProperty('abstained');
  expect(fieldsOf('/evaluate', 'post').coverage.nullable).toBe(true);
});

it('counts the rows that were read first and are still to be traced', async () => {
  const shares = [];
  const onProgress = (done, total) => shares.push(shareDone(1, done, total));
  await calibrate({ space: hierarchy(PETS), rows, maxSize: 1, onProgress });
  expect(shares[0]).toBeCloseTo(0.5, 1);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(0.99);

  const slow = { space: PETS, rows, solver: 'highs', rule: 'mass', conditional: 'difficulty' };
  const id = await startCalibration(server, 'slow', slow);
  const { progress } = await jobWhen(server, id, (job) => job.progress.rows > 0);
  await server.call('DELETE', `/v1/jobs/${id}`);
  expect(progress.share).toBeLessThan(0.99);
});

it('predicts one row in place with a fitted model, unless its size limit is large', async () => {
  const { body: file } = await server.call('GET', '/v1/models/limited/file');
  const placeWith = (maxSize) =>
    placeFor(
      Model.fromJSON({ ...file, temperature: 1.2, abstention: { ...file.abstention, maxSize } }),
      [fresh[0]],
    );
  expect([1, 500].map(placeWith)).toEqual(['event loop', 'small']);
});
