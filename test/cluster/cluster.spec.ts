import { calibrate } from '@hedgeset/public';
import { BINARY } from '../support/binary';
import { startPostgres } from '../support/postgres';
import {
  calibrateOn,
  jobWhen,
  startCalibration,
  startProcess,
  startServer,
  until,
} from '../support/server';
import { rows, serviceContract, slowJob } from '../support/service-contract';

let postgres, env, replicas, workers;
const startWorker = () => startProcess([BINARY, 'worker'], env, /Waiting for jobs/);

beforeAll(async () => {
  postgres = await startPostgres();
  env = { DATABASE_URL: postgres.url, HEDGESET_JOB_LEASE_SECONDS: '3' };
  // All at once, so that they race to migrate.
  const started = await Promise.all([
    startServer([], env),
    startServer([], env),
    startWorker(),
    startWorker(),
  ]);
  [replicas, workers] = [started.slice(0, 2), started.slice(2)];
});

afterAll(async () => {
  const exits = await Promise.all([...replicas, ...workers].map((process) => process.stop()));
  postgres.stop();
  expect(exits).toEqual(Array(4).fill([0, null]));
});

describe('the contract', () => serviceContract(() => replicas));

const versionsOf = async (name) =>
  (await replicas[1].call('GET', `/v1/models/${name}/versions`)).body.versions;
const workerRunning = (id) =>
  until(
    () => workers.findIndex((worker) => worker.output().includes(id)),
    (index) => index >= 0,
  );

it.each(['SIGKILL', 'SIGTERM'])('finishes a job once when its worker gets %s', async (signal) => {
  const id = await startCalibration(replicas[0], signal, slowJob(200));
  const index = await workerRunning(id);
  await workers[index].stop(signal);
  expect(await jobWhen(replicas[1], id)).toMatchObject({
    status: 'succeeded',
    attempts: signal === 'SIGKILL' ? 2 : 1,
  });
  expect(await versionsOf(signal)).toHaveLength(1);
  workers[index] = await startWorker();
});

it('makes one version when a frozen worker wakes up after another has taken its job', async () => {
  const id = await startCalibration(replicas[0], 'frozen', slowJob(200));
  const frozen = workers[await workerRunning(id)];
  process.kill(frozen.pid, 'SIGSTOP');
  await jobWhen(replicas[1], id, ({ attempts }) => attempts === 2).finally(() =>
    process.kill(frozen.pid, 'SIGCONT'),
  );
  await until(() => workers.every((worker) => worker.output().includes(`"job":"${id}","status"`)));
  expect(await versionsOf('frozen')).toHaveLength(1);
});

it('predicts while the database hangs, with the versions last written', async () => {
  const [replica] = replicas;
  const model = await calibrate({ rows });
  const predict = (name) => replica.call('POST', `/v1/models/${name}`, { rows: [rows[0]] });
  for (const name of ['hung', 'gone']) {
    await replica.call('PUT', `/v1/models/${name}`, model);
    await predict(`${name}/predict`);
  }
  await replica.call('PUT', '/v1/models/hung', model);
  await replica.call('DELETE', '/v1/models/gone');

  postgres.signal('SIGSTOP');
  let gone;
  try {
    expect((await predict('hung/predict')).body.version).toBe(2);
    gone = predict('gone/predict');
    expect((await predict('hung/predict?version=1')).body.version).toBe(1);
  } finally {
    postgres.signal('SIGCONT');
  }
  expect((await gone).status).toBe(404);
});

it('predicts through an outage with the version that it made live, and not a staged one', async () => {
  const [replica] = replicas;
  const model = await calibrate({ rows });
  for (let i = 0; i < 3; i++) await replica.call('PUT', '/v1/models/undone', model);
  await replica.call('POST', '/v1/models/undone/rollback');
  await replica.call('PUT', '/v1/models/undone?live=false', model);
  postgres.signal('SIGSTOP');
  try {
    const { body } = await replica.call('POST', '/v1/models/undone/predict', { rows: [rows[0]] });
    expect(body.version).toBe(2);
  } finally {
    postgres.signal('SIGCONT');
  }
});

it('frees the metrics of a model that another replica deleted', async () => {
  await replicas[0].call('PUT', '/v1/models/counted', await calibrate({ rows }));
  await replicas[0].call('POST', '/v1/models/counted/predict', { rows });
  const metrics = async () => (await replicas[0].call('GET', '/metrics')).body;
  expect(await metrics()).toContain('hedgeset_model_predicted_rows_total{model="counted"} 100');
  await replicas[1].call('DELETE', '/v1/models/counted');
  expect(await metrics()).not.toContain('"counted"');
});

it('predicts through a crash of the database, and afterwards has lost and doubled nothing', async () => {
  const model = await calibrate({ rows });
  await replicas[0].call('PUT', '/v1/models/steady', model);
  const predictOnBoth = async () => {
    for (const replica of replicas)
      expect((await replica.call('POST', '/v1/models/steady/predict', { rows })).status).toBe(200);
  };
  await predictOnBoth();
  const ids = [];
  for (let i = 0; i < 3; i++)
    ids.push(await startCalibration(replicas[i % 2], 'crashed', slowJob()));
  await workerRunning(ids[0]);

  postgres.crash();
  expect((await replicas[0].call('GET', '/readyz')).status).toBe(503);
  expect((await replicas[0].call('PUT', '/v1/models/steady', model)).body.code).toBe(
    'database_unavailable',
  );
  await predictOnBoth();
  await until(() => replicas.every((replica) => replica.output().includes('will retry')));
  postgres.start();

  for (const id of ids) expect((await jobWhen(replicas[0], id)).status).toBe('succeeded');
  expect([(await versionsOf('crashed')).length, (await versionsOf('steady')).length]).toEqual([
    3, 1,
  ]);
  await replicas[1].call('GET', '/v1/models/steady/monitor');
  expect((await replicas[0].call('GET', '/v1/models/steady/monitor')).body.rows).toBe(400);
  expect((await calibrateOn(replicas[1], 'crashed', { rows })).result.version).toBe(4);
});
