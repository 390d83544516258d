import { readdirSync } from 'node:fs';
import { calibrate } from '@hedgeset/public';
import { scratch } from '../support/binary';
import { jobWhen, startCalibration, startServer, until } from '../support/server';
import { rows, slowJob } from '../support/service-contract';

let data, server;
const start = async () =>
  (server = await startServer(['--data', data.folder], { TMPDIR: data.folder }));
const temporaryFolders = () =>
  readdirSync(data.folder).filter((name) => name.includes('temporary'));
beforeEach(() => ((data = scratch()), start()));
afterEach(async () => (await server.stop(), data.remove()));

it('keeps what it acknowledged through kill -9, and finishes the interrupted job once', async () => {
  const model = await calibrate({ rows });
  await server.call('PUT', '/v1/models/kept', model);
  await server.call('POST', '/v1/models/kept/feedback', { rows });
  const id = await startCalibration(server, 'slow', slowJob());
  await jobWhen(server, id, ({ status }) => status === 'running');
  const [abandoned] = await until(temporaryFolders, (names) => names.length > 0);
  await server.stop('SIGKILL');

  await start();
  expect(temporaryFolders()).not.toContain(abandoned);
  expect((await server.call('GET', '/v1/models/kept/file')).body).toEqual(model.toJSON());
  expect((await server.call('GET', '/v1/models/kept/monitor')).body.feedback.rows).toBe(100);
  expect(await jobWhen(server, id)).toMatchObject({ status: 'succeeded', attempts: 2 });
  expect((await server.call('GET', '/v1/models/slow/versions')).body.versions).toHaveLength(1);
});

it('on SIGTERM answers the request under way, stores its traffic, and hands back the job', async () => {
  await server.call('PUT', '/v1/models/slow', {
    ...(await calibrate({ rows })).toJSON(),
    solver: 'highs',
  });
  const id = await startCalibration(server, 'endless', slowJob(20_000));
  await jobWhen(server, id, ({ status }) => status === 'running');
  const underWay = server.call('POST', '/v1/models/slow/predict', { rows });
  await until(
    async () => (await server.call('GET', '/metrics')).body,
    (text) => /hedgeset_busy_requests 1/.test(text),
  );
  expect(await server.stop('SIGTERM')).toEqual([0, null]);
  expect((await underWay).body.sets).toHaveLength(100);

  await start();
  expect((await server.call('GET', '/v1/models/slow/monitor')).body.rows).toBe(100);
  expect(await jobWhen(server, id, ({ status }) => status === 'running')).toMatchObject({
    attempts: 1,
  });
});
