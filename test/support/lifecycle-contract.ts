import { windowWithin } from '@hedgeset/walk';
import { calibrate } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines } from './binary';
import { fadingRows } from './fading-rows';
import { range } from './random-spaces';
import { calibrateOn, formOf, jobWhen } from './server';

/** Staging, promotion and adapting from feedback, on any database. */
export function lifecycleContract(servers) {
  const random = seededRandom(17);
  const rows = fadingRows(200, 2, random);
  let first, second, model;
  beforeAll(async () => {
    [first, second] = servers();
    model = await calibrate({ rows });
  });
  const post = async (server, route, body, headers) =>
    (await server.call('POST', `/v1/models/${route}`, body, headers)).body;
  const get = async (route) => (await second.call('GET', `/v1/models/${route}`)).body;
  const put = async (route) => (await first.call('PUT', `/v1/models/${route}`, model)).body;
  const predict = (route) => post(second, route, { rows: [rows[0]] });
  const adapt = async (route, body) => jobWhen(second, (await post(first, route, body)).id);

  it('stages versions by every route, and predicts only with one that is live or pinned', async () => {
    expect(await put('staged?live=false')).toMatchObject({ version: 1, live: false });
    expect(await predict('staged/predict')).toMatchObject({ status: 409, code: 'no_live_version' });
    expect((await predict('staged/predict?version=1')).version).toBe(1);
    expect((await second.call('GET', '/v1/models')).body.models).toContainEqual(
      await get('staged'),
    );
    expect((await post(first, 'staged/rollback')).code).toBe('cannot_roll_back');
    expect((await put('staged?live=no')).code).toBe('invalid_request');

    await post(first, 'staged/promote', { version: 1 });
    const jobs = [
      await calibrateOn(first, 'staged', { rows, live: false }),
      await calibrateOn(first, 'staged', formOf({ scores: jsonLines(rows) }, { live: 'false' })),
    ];
    await post(first, 'staged/feedback', { rows });
    jobs.push(await adapt('staged/adapt', { from: 'feedback', live: false }));
    await post(first, 'staged/predict?version=2', { rows });
    jobs.push(await adapt('staged/adapt?version=2', { epsilon: 0.3, live: false }));
    expect(jobs.map(({ result }) => [result.version, result.live])).toEqual(
      [2, 3, 4, 5].map((version) => [version, false]),
    );
    expect((await predict('staged/predict')).version).toBe(1);
    expect(await get('staged')).toMatchObject({ version: 1, live: true });
    // Being staged is not one of the settings that a version hands on.
    expect((await adapt('staged/adapt?version=2', { epsilon: 0.3 })).result.live).toBe(true);
    expect((await get('staged/versions')).versions.map(({ live }) => live)).toEqual(
      range(6).map((i) => i === 5),
    );
  });

  it('rolls back through the versions that were live, on every replica', async () => {
    for (const query of ['', '?live=false', '']) await put(`rolled${query}`);
    const liveAfter = async (route, body) => {
      const view = await post(first, `rolled/${route}`, body);
      expect(view).toEqual(await get('rolled'));
      return (await predict('rolled/predict')).version;
    };
    expect(await liveAfter('promote', { version: 1 })).toBe(1);
    expect(await liveAfter('promote', { version: 1 })).toBe(1);
    expect(await liveAfter('rollback', { from: 1 })).toBe(3);
    expect((await post(second, 'rolled/rollback', { from: 1 })).code).toBe('cannot_roll_back');
    expect(await liveAfter('rollback')).toBe(1);
    expect((await post(second, 'rolled/rollback')).code).toBe('cannot_roll_back');
    for (const version of [4, 0, 2 ** 40])
      expect((await post(first, 'rolled/promote', { version })).code).toBe('not_found');
    expect((await post(first, 'absent/rollback')).code).toBe('not_found');

    await first.call('DELETE', '/v1/models/rolled');
    await put('rolled?live=false');
    expect((await predict('rolled/predict')).code).toBe('no_live_version');
  });

  it('keeps feedback once, for its own version, until the model is deleted', async () => {
    await put('kept');
    const send = (server, key, some) =>
      post(server, 'kept/feedback?brief=true', { rows: some }, { 'idempotency-key': key });
    const few = await send(first, 'few', rows.slice(0, 5));
    expect(few).toMatchObject({ canAdaptFromFeedback: false, feedback: { keptRows: 5 } });
    expect([few.mix, few.feedback.history]).toEqual([undefined, undefined]);
    expect(await post(first, 'kept/adapt', { from: 'feedback' })).toMatchObject({
      code: 'cannot_adapt',
      detail: expect.stringContaining('at least 9 rows, and 5 are kept'),
    });
    expect((await post(first, 'kept/adapt')).detail).toContain('{"from": "feedback"}');

    await Promise.all(
      range(8).map((i) => send([first, second][i % 2], `k${i >> 1}`, rows.slice(0, 20))),
    );
    const report = await get('kept/monitor');
    expect(report).toMatchObject({ canAdaptFromFeedback: true, feedback: { keptRows: 85 } });
    expect(report.feedback.history.map((point) => point.rows)).toEqual([5, 20, 20, 20, 20]);
    expect((await adapt('kept/adapt', { from: 'feedback' })).result.rows).toBe(79);
    expect((await get('kept/monitor')).feedback.keptRows).toBe(0);
    const since = report.feedback.history[1].at;
    expect((await adapt('kept/adapt?version=1', { from: 'feedback', since })).result.rows).toBe(80);

    await first.call('DELETE', '/v1/models/kept');
    await put('kept');
    expect((await get('kept/monitor')).feedback.keptRows).toBe(0);
  });

  it('fires when the scores get worse, which class weights cannot mend and feedback does', async () => {
    const calibration = fadingRows(2000, 2.5, random);
    await calibrateOn(first, 'fading', { rows: calibration, delta: 0.01, allowEmpty: true });
    const replay = async (signal) => {
      let report;
      for (const i of range(4)) {
        const batch = { rows: fadingRows(500, signal, random) };
        await post(first, 'fading/predict', batch);
        report = await post([first, second][i % 2], 'fading/feedback', { ...batch, brief: true });
      }
      return report;
    };
    expect((await replay(2.5)).alarms.coverage.fired).toBe(false);
    const { alarms, feedback } = await replay(1.5);
    expect([alarms.coverage.fired, alarms.shift.fired]).toEqual([true, false]);
    expect(feedback.keptRows).toBe(4000);
    expect(feedback.usableRows).toBeGreaterThan(1500);
    expect(feedback.usableRows).toBeLessThan(2000);

    const later = { rows: fadingRows(3000, 1.5, random) };
    const coverageAfter = async (body) => {
      const { result } = await adapt('fading/adapt?version=1', body);
      return [(await post(second, 'fading/evaluate', later)).coverage, result];
    };
    expect((await coverageAfter({}))[0]).toBeLessThan(0.75);
    const [diluted, fromAll] = await coverageAfter({ from: 'feedback', traffic: 'all' });
    expect(diluted).toBeLessThan(0.9);
    expect(fromAll.warnings[0]).toContain('reaching back before its alarm');
    const [restored, result] = await coverageAfter({ from: 'feedback' });
    expect(restored).toBeGreaterThan(0.9);
    expect(result).toMatchObject({
      rows: windowWithin(0, feedback.usableRows).rows,
      guarantee: { kind: 'pac', epsilon: 0.1, delta: 0.01 },
      warnings: [expect.stringContaining('after its alarm. The promise assumes')],
    });
    expect((await second.call('GET', '/metrics')).body).toMatch(
      /hedgeset_model_feedback_rows_total\{model="fading"\} [1-9]/,
    );
  });
}
