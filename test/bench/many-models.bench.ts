import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { calibrateOn, formOf, startListening } from '../support/server';
import { checkFigure, mean, median, tableHead, tableRow, times } from './measure';

const MODELS = 100;
/** Long enough to take in several of the monitor's writes. */
const SECONDS = 4;

export async function run() {
  const data = scratch();
  const args = ['--expose-gc', '--import', 'tsx', 'test/bench/echo-server.ts', data.folder];
  const server = await startListening(args, { HEDGESET_LOG_LEVEL: 'warn' });
  const files = {
    space: readFileSync(dataFile('imagenet/hierarchy.json')),
    scores: readFileSync(dataFile('imagenet/resnet50-top5.calibration.jsonl.gz')),
  };
  await calibrateOn(server, 'model-0', formOf(files));
  const { body: file } = await server.call('GET', '/v1/models/model-0/file');
  const rows = await dataRows('imagenet/resnet50-top5.test.jsonl.gz', undefined, 10 * MODELS);

  /** One request at a time, to each model in turn. */
  async function measure(models) {
    const latencies = [];
    const running = autocannon({
      url: server.url,
      connections: 1,
      duration: SECONDS,
      requests: rows.map(({ scores }, i) => ({
        method: 'POST',
        path: `/v1/models/model-${i % models}/predict`,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ rows: [{ scores }] }),
      })),
    });
    running.on('response', (_client, _status, _bytes, taken) => latencies.push(taken));
    const { non2xx, errors } = await running;
    if (non2xx + errors > 0) throw new Error(`${non2xx + errors} requests failed.`);
    return mean(latencies);
  }
  const megabytes = async () => (await server.call('GET', '/memory')).body.rss / 2 ** 20;
  async function report(models) {
    await measure(models);
    const latency = median([await measure(models), await measure(models), await measure(models)]);
    await sleep(1000);
    tableRow(models, `${latency.toFixed(2)} ms`, `${(await megabytes()).toFixed(0)} MB`);
    return latency;
  }

  tableHead('Fitted ImageNet models', 'Mean latency', 'Resident memory');
  const one = await report(1);
  for (const i of range(MODELS).slice(1)) {
    const threshold = file.threshold * (1 + i / 1000);
    const { status } = await server.call('PUT', `/v1/models/model-${i}`, { ...file, threshold });
    if (status >= 300) throw new Error(`Storing a model gave ${status}.`);
  }
  const many = await report(MODELS);
  checkFigure(
    `${MODELS} models cost at most 1.5× the latency of one`,
    many <= 1.5 * one,
    times(many / one),
  );
  await server.stop();
  data.remove();
}
