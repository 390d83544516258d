import { calibrate, simulateShift } from '@hedgeset/public';
import { Monitor, Observer } from '@hedgeset/monitor';
import { rowToJson } from '@hedgeset/rows';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { scratch } from '../support/binary';
import { range } from '../support/random-spaces';
import { DATA_SETS } from '../support/real-pools';
import { calibrateOn, jobWhen, startServer } from '../support/server';

const SETTINGS = { epsilon: 0.1, delta: 0.05, allowEmpty: true };

it('replays CIFAR-10 with a shift halfway: the alarms fire after it, and adapt restores coverage', async () => {
  const { rows: pool } = await DATA_SETS.cifar10();
  const draw = async (share, seed) =>
    (
      await simulateShift({
        rows: pool,
        protocol: { kind: 'tweak-one', column: 3, share },
        count: 10_000,
        seed,
      })
    ).rows.map(rowToJson);
  const data = scratch();
  const server = await startServer(['--data', data.folder]);
  const post = async (route, body) =>
    (await server.call('POST', `/v1/models/cifar/${route}`, body)).body;
  try {
    await calibrateOn(server, 'cifar', { ...SETTINGS, rows: await draw(0.1, 0) });
    const traffic = [...(await draw(0.1, 1)), ...(await draw(0.4, 2))];
    let report;
    for (let start = 0; start < traffic.length; start += 100) {
      const batch = { rows: traffic.slice(start, start + 100) };
      await post('predict', batch);
      report = await post('feedback', batch);
    }
    await jobWhen(server, (await post('adapt', {})).id);
    const later = { rows: await draw(0.4, 3) };
    const [before, after] = [
      (await post('evaluate?version=1', later)).coverage,
      (await post('evaluate', later)).coverage,
    ];
    console.info({ alarms: report.alarms, cats: report.mix.estimate[3], before, after });
    for (const { firedAtRow } of Object.values(report.alarms))
      expect(firedAtRow).toBeGreaterThan(10_000);
    expect(report.mix.estimate[3]).toBeCloseTo(0.4, 1);
    expect([before < 0.9, after >= 0.9]).toEqual([true, true]);
  } finally {
    await server.stop();
    data.remove();
  }
});

it('raises false alarms within the stated rate over 200 unshifted replays', async () => {
  const { rows: pool } = await DATA_SETS.cifar10();
  const random = seededRandom(0);
  const draw = (count) => range(count).map(() => randomIndex(pool.length, random));
  const fired = { shift: 0, coverage: 0 };
  for (let calibration = 0; calibration < 20; calibration++) {
    const model = await calibrate({
      ...SETTINGS,
      rows: draw(5000).map((i) => pool[i]),
      threads: 1,
    });
    const { predicted } = new Observer(model.toJSON()).observe(pool, 0);
    const isCovered = pool.map(({ scores, label }) => scores[label] >= model.threshold);
    const monitor = new Monitor(model.toJSON());
    for (let replay = 0; replay < 10; replay++) {
      let state = monitor.initial();
      for (const batch of range(200).map(() => draw(100))) {
        state = monitor.withTraffic(state, {
          rows: 100,
          predicted: batch.map((i) => predicted[i]),
          samples: [],
        });
        state = monitor.withFeedback(state, 100, batch.filter((i) => isCovered[i]).length);
      }
      for (const [name, alarm] of Object.entries(monitor.report(state).alarms))
        fired[name] += Number(alarm.fired);
    }
  }
  console.info({ falseAlarms: fired });
  expect(Math.max(fired.shift, fired.coverage)).toBeLessThanOrEqual(2);
});
