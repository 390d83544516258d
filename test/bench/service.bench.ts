import { readFileSync } from 'node:fs';
import autocannon from 'autocannon';
import { scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { calibrateOn, formOf, jobWhen, startCalibration, startListening } from '../support/server';
import { check, median, times } from './measure';

export async function run() {
  const data = scratch();
  const args = ['--expose-gc', '--import', 'tsx', 'test/bench/echo-server.ts', data.folder];
  const server = await startListening(args, {
    HEDGESET_MAX_REQUESTS_PER_SECOND: '1000000',
    HEDGESET_LOG_LEVEL: 'warn',
  });
  const files = {
    space: readFileSync(dataFile('imagenet/hierarchy.json')),
    scores: readFileSync(dataFile('imagenet/resnet50-top5.calibration.jsonl.gz')),
  };
  await calibrateOn(server, 'imagenet', formOf(files));
  const { body: file } = await server.call('GET', '/v1/models/imagenet/file');
  if (file.lists === undefined) throw new Error('The model was not fitted.');
  const rows = await dataRows('imagenet/resnet50-top5.test.jsonl.gz', undefined, 2000);
  const requests = (path) =>
    rows.map(({ scores }) => ({
      method: 'POST',
      path,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ rows: [{ scores }] }),
    }));

  async function load(path, amount) {
    const latencies = [];
    let last;
    const start = performance.now();
    const running = autocannon({
      url: server.url,
      connections: 32,
      amount,
      requests: requests(path),
    });
    running.on(
      'response',
      (_client, _status, _bytes, milliseconds) => (
        latencies.push(milliseconds),
        (last = performance.now())
      ),
    );
    const { non2xx, errors } = await running;
    if (non2xx + errors > 0) throw new Error(`${non2xx + errors} requests to ${path} failed.`);
    return {
      rate: (1000 * amount) / (last - start),
      p99: latencies.sort((a, b) => a - b)[Math.floor(0.99 * latencies.length)],
    };
  }
  const predict = (amount) => load('/v1/models/imagenet/predict', amount);
  const megabytes = async () => {
    const { heapUsed, rss } = (await server.call('GET', '/memory')).body;
    return [heapUsed, rss].map((bytes) => Math.round(bytes / 2 ** 20));
  };

  const rounds = [];
  for (let round = 0; round < 4; round++)
    rounds.push([await load('/echo', 40_000), await predict(40_000)]);
  const [echo, idle] = [0, 1].map((i) => ({
    rate: median(rounds.slice(1).map((r) => r[i].rate)),
    p99: median(rounds.slice(1).map((r) => r[i].p99)),
  }));
  check(
    `a fitted model's predictions reach 0.6 of an echo's rate (${idle.rate.toFixed(0)} against ${echo.rate.toFixed(0)} a second, ${times(idle.rate / echo.rate)})`,
    idle.rate >= 0.6 * echo.rate,
  );

  const before = await megabytes();
  await predict(200_000);
  const after = await megabytes();
  check(
    `memory is flat over 200,000 requests (heap ${before[0]} to ${after[0]} MB, resident ${before[1]} to ${after[1]} MB)`,
    after.every((size, i) => size <= 1.1 * before[i]),
  );

  // It has to outlast the requests.
  const tenfold = { ...files, scores: Buffer.concat(Array(10).fill(files.scores)) };
  const id = await startCalibration(
    server,
    'other',
    formOf(tenfold, { rule: 'mass', epsilon: 0.02 }),
  );
  await jobWhen(server, id, ({ progress }) => progress.rows > 0);
  const busy = await predict(80_000);
  const isStillRunning = (await server.call('DELETE', `/v1/jobs/${id}`)).status === 200;
  check('the calibration ran throughout', isStillRunning);
  check(
    `p99 during a calibration is at most 3× idle (${busy.p99.toFixed(1)} against ${idle.p99.toFixed(1)} ms)`,
    busy.p99 <= 3 * idle.p99,
  );
  await server.stop();
  data.remove();
}
