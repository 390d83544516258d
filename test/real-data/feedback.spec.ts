import { calibrate } from '@hedgeset/public';
import { rowToJson } from '@hedgeset/rows';
import { seededRandom, shuffled } from '@hedgeset/stats';
import { scratch } from '../support/binary';
import { dataRows } from '../support/data';
import { DATA_SETS } from '../support/real-pools';
import { calibrateOn, jobWhen, serverIn } from '../support/server';

const data = scratch();
const server = serverIn(data.folder);
afterAll(data.remove);
const RATES = { epsilon: 0.1, delta: 0.05 };
const BATCH = 250;
const mixed = (rows) => shuffled(rows.map(rowToJson), seededRandom(0));

/** Sends both runs of rows, and measures on `later` what each way of adapting gives. */
async function replay(name, { before, after, later }) {
  const post = async (route, body) =>
    (await server.call('POST', `/v1/models/${name}/${route}`, body)).body;
  const traffic = [...before, ...after];
  let report;
  for (let start = 0; start < traffic.length; start += BATCH) {
    const rows = traffic.slice(start, start + BATCH);
    await post('predict', { rows });
    report = await post('feedback', { rows, brief: true });
  }
  const measured = async () => {
    const { coverage, meanSize } = await post('evaluate', { rows: later });
    return { coverage, meanSize };
  };
  const adapted = async (options) => {
    const job = await post('adapt?version=1', options);
    const { code, error, result } = job.code ? job : await jobWhen(server, job.id);
    return result ? { rows: result.rows, ...(await measured()) } : { code: code ?? error.code };
  };
  const figures = {
    firedAtRow: report.alarms.coverage.firedAtRow,
    unadapted: await measured(),
    byWeights: await adapted({}),
    fromAll: await adapted({ from: 'feedback', traffic: 'all' }),
    fromNamed: await adapted({ from: 'feedback', traffic: 'since-alarm' }),
    fromFeedback: await adapted({ from: 'feedback' }),
  };
  console.info(name, figures);
  expect(figures.firedAtRow).toBeGreaterThan(before.length);
  expect(figures.unadapted.coverage).toBeLessThan(0.89);
  expect(figures.fromFeedback.coverage).toBeGreaterThanOrEqual(0.9);
  return figures;
}

it('restores coverage on CIFAR-10 after a weaker classifier takes over', async () => {
  const strong = mixed((await DATA_SETS.cifar10()).rows);
  const weak = mixed(
    await dataRows('cifar10-shifted/source.scores.txt.gz', 'cifar10-shifted/source.labels.txt.gz'),
  );
  await calibrateOn(server, 'cifar', { ...RATES, allowEmpty: true, rows: strong.slice(0, 5000) });
  const { byWeights } = await replay('cifar', {
    before: strong.slice(5000),
    after: weak.slice(0, 5000),
    later: weak.slice(5000),
  });
  expect(byWeights.coverage).toBeLessThan(0.9);
});

it('restores coverage for an uploaded ImageNet model after the images get harder', async () => {
  const { space, rows } = await DATA_SETS.imagenet();
  const all = mixed(rows);
  const hard = all.slice(10_000).filter(({ scores }) => Math.max(...Object.values(scores)) < 0.9);
  const model = await calibrate({ ...RATES, space, rows: all.slice(0, 5000), threads: 1 });
  await server.call('PUT', '/v1/models/imagenet', model);
  const { byWeights } = await replay('imagenet', {
    before: all.slice(5000, 10_000),
    after: hard.slice(0, 5000),
    later: hard.slice(5000, 15_000),
  });
  expect(byWeights.code).toBe('cannot_adapt');
});
