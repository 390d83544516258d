import autocannon from 'autocannon';
import { calibrate, readRows, readSpace } from '@hedgeset/public';
import { scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { startListening } from '../support/server';
import { checkFigure, mean, median, tableHead, tableRow, times } from './measure';

const MODELS = 100;
/** Long enough to take in several of the monitor's writes. */
const SECONDS = 4;
const ROUNDS = 6;

async function startWith(count, file) {
  const data = scratch();
  const args = ['--expose-gc', '--import', 'tsx', 'test/bench/echo-server.ts', data.folder];
  const server = await startListening(args, { HEDGESET_LOG_LEVEL: 'warn' });
  for (const i of range(count)) {
    const threshold = file.threshold * (1 + i / 1000);
    const { status } = await server.call('PUT', `/v1/models/model-${i}`, { ...file, threshold });
    if (status >= 300) throw new Error(`Storing a model gave ${status}.`);
  }
  return { server, data, count, latencies: [] };
}

/** One request at a time, to each model in turn. */
async function meanLatency({ server, count }, rows) {
  const latencies = [];
  const running = autocannon({
    url: server.url,
    connections: 1,
    duration: SECONDS,
    requests: rows.map(({ scores }, i) => ({
      method: 'POST',
      path: `/v1/models/model-${i % count}/predict`,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ rows: [{ scores }] }),
    })),
  });
  running.on('response', (_client, _status, _bytes, taken) => latencies.push(taken));
  const { non2xx, errors } = await running;
  if (non2xx + errors > 0) throw new Error(`${non2xx + errors} requests failed.`);
  return mean(latencies);
}

export async function run() {
  const model = await calibrate({
    space: await readSpace(dataFile('imagenet/hierarchy.json')),
    rows: readRows(dataFile('imagenet/resnet50-top5.calibration.jsonl.gz')),
  });
  const rows = await dataRows('imagenet/resnet50-top5.test.jsonl.gz', undefined, 10 * MODELS);
  const services = [await startWith(1, model.toJSON()), await startWith(MODELS, model.toJSON())];
  for (let round = 0; round < ROUNDS; round++)
    for (const service of services) service.latencies.push(await meanLatency(service, rows));

  // The first round opens the models.
  const [one, many] = services.map(({ latencies }) => median(latencies.slice(1)));
  tableHead('Fitted ImageNet models', 'Mean latency', 'Resident memory');
  const megabytes = [];
  for (const [i, { server, data, count }] of services.entries()) {
    const { rss } = (await server.call('GET', '/memory')).body;
    megabytes.push(rss / 2 ** 20);
    tableRow(count, `${[one, many][i].toFixed(2)} ms`, `${megabytes[i].toFixed(0)} MB`);
    await server.stop();
    data.remove();
  }
  checkFigure(
    `${MODELS} models cost at most 1.5× the latency of one`,
    many <= 1.5 * one,
    times(many / one),
  );
  const growth = megabytes[1] / megabytes[0];
  checkFigure('and at most 1.75× the memory', growth <= 1.75, times(growth));
}
