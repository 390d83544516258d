import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '@hedgeset/stats';
import { scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { labelledRows, PETS } from '../support/examples';
import { range } from '../support/random-spaces';
import { calibrateOn, formOf, startServer } from '../support/server';
import { check, times } from './measure';

const SECONDS = Number(process.env.BENCH_SECONDS ?? 20);
const MILLISECONDS_APART = 10;

export async function run() {
  const data = scratch();
  const server = await startServer(['--data', data.folder], { HEDGESET_LOG_LEVEL: 'warn' });
  try {
    await measure(server);
  } finally {
    await server.stop('SIGKILL');
    data.remove();
  }
}

async function measure(server) {
  const random = seededRandom(0);
  const pets = labelledRows(5, 1000, random);
  const dates = range(200).map(() => {
    const label = 1500 + Math.floor(500 * random());
    return { label, samples: range(10).map(() => `${label + Math.round(20 * (random() - 0.5))}`) };
  });
  const images = await dataRows('imagenet/resnet50-top5.test.jsonl.gz', undefined, 200);
  const files = {
    space: readFileSync(dataFile('imagenet/hierarchy.json')),
    scores: readFileSync(dataFile('imagenet/resnet50-top5.calibration.jsonl.gz')),
  };
  await calibrateOn(server, 'labels', formOf(files));
  await calibrateOn(server, 'years', { space: 'years:1000-2029', rows: dates });
  await calibrateOn(server, 'pets', { space: PETS, rows: pets });
  const probes = {
    labels: images.map(({ scores }) => JSON.stringify({ rows: [{ scores }] })),
    years: dates.map(({ samples }) => JSON.stringify({ rows: [{ samples }] })),
  };

  const agent = new Agent({ keepAlive: true });
  /** Drops the answer unread, so that this process stays free to keep time. */
  async function post(path, body) {
    const headers = { 'content-type': 'application/json' };
    const sent = request(server.url + path, { method: 'POST', agent, headers }).end(body);
    const [response] = await once(sent, 'response');
    await once(response.resume(), 'end');
    if (response.statusCode !== 200) throw new Error(`${path} gave ${response.statusCode}.`);
  }

  /** Requests leave on a timer, answered or not, so a stall counts for every request that it holds up. */
  async function p99s(seconds) {
    const latencies = { labels: [], years: [] };
    const pending = [];
    for (let i = 0, end = performance.now() + 1000 * seconds; performance.now() < end; i++) {
      const name = i % 2 ? 'labels' : 'years';
      const start = performance.now();
      const answered = post(`/v1/models/${name}/predict`, probes[name][(i >> 1) % 200]);
      pending.push(answered.then(() => latencies[name].push(performance.now() - start)));
      await sleep(MILLISECONDS_APART / 2);
    }
    await Promise.all(pending);
    const p99 = (all) => all.sort((a, b) => a - b)[Math.floor(0.99 * all.length)];
    return { labels: p99(latencies.labels), years: p99(latencies.years) };
  }

  const batch = (count) => range(count).map((i) => ({ scores: pets[i % 1000].scores }));
  const objects = `[${'{},'.repeat(9_999_999)}{}]`;
  const bulky = Buffer.from(`{"rows":[{"scores":[1,0,0,0,0],"other":${objects}}]}`);
  const large = Buffer.from(JSON.stringify({ rows: batch(100_000) }));
  const solving = { space: PETS, rule: 'mass', solver: 'highs', threshold: 0.9 };
  const heavy = Buffer.from(JSON.stringify({ ...solving, rows: batch(200) }));
  const loads = [
    ['a 30 MB body of ten million objects', 1, '/v1/models/pets/predict', bulky],
    ['a batch of 100,000 rows', 1, '/v1/models/pets/predict', large],
    ['two heavy solves', 2, '/v1/solve', heavy],
  ];

  await p99s(Math.min(SECONDS, 10));
  const idle = await p99s(SECONDS);
  for (const [load, clients, ...call] of loads) {
    let isMeasuring = true;
    const loading = range(clients).map(async () => {
      while (isMeasuring) await post(...call);
    });
    const [busy] = await Promise.all([
      p99s(SECONDS).finally(() => (isMeasuring = false)),
      ...loading,
    ]);
    for (const name of Object.keys(probes))
      check(
        `p99 for ${name} during ${load} is at most 5× idle (${busy[name].toFixed(1)} against ${idle[name].toFixed(1)} ms, ${times(busy[name] / idle[name])})`,
        busy[name] <= 5 * idle[name],
      );
  }
}
