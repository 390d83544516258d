import { gzipSync } from 'node:zlib';
import {
  calibrate,
  estimateShift,
  hierarchy,
  removeInnerNodes,
  shiftIntervals,
  solve,
} from '@hedgeset/public';
import { seededRandom, uniform } from '@hedgeset/stats';
import { jsonLines, parseLines, scratch } from './binary';
import { collect } from './data';
import { labelledRows, PETS } from './examples';
import { lifecycleContract } from './lifecycle-contract';
import { codeLines, yearQuestions } from './llm-rows';
import { labelsNpy, scoresNpy } from './npy';
import { range } from './random-spaces';
import { calibrateOn, formOf, jobWhen, startCalibration, until } from './server';
import { gaussianRows } from './shifted-rows';

const random = seededRandom(0);
const space = hierarchy(PETS);
export const rows = labelledRows(5, 100, random);
const mixed = (prior, count) =>
  gaussianRows(prior, count, random).map(({ scores, label }) => ({ scores: [...scores], label }));

/** A calibration that takes a few seconds, because HiGHS does it. */
export const slowJob = (count = 100) => ({
  space: PETS,
  rows: range(count).map((i) => rows[i % 100]),
  solver: 'highs',
  rule: 'mass',
});

/** What the service does on any database. `servers` gives two replicas, which may be the same one. */
export function serviceContract(servers) {
  const work = scratch();
  let first, second;
  beforeAll(() => void ([first, second] = servers()));
  afterAll(work.remove);

  describe("a model's life", () => lifecycleContract(servers));

  it('keeps immutable versions under a name, even "__proto__"', async () => {
    const models = await Promise.all(
      [0.1, 0.3].map((epsilon) => calibrate({ space, rows, epsilon })),
    );
    const path = '/v1/models/__proto__';
    for (const [i, model] of models.entries()) {
      expect(await first.call('PUT', path, model)).toMatchObject({
        status: 201,
        body: { name: '__proto__', version: i + 1 },
      });
      expect((await second.call('POST', `${path}/predict`, { rows })).body).toEqual({
        version: i + 1,
        sets: await collect(model.predictAll(rows)),
      });
    }
    expect(
      (await second.call('POST', `${path}/predict?version=1`, { rows: [rows[0]] })).body.sets,
    ).toEqual([await models[0].predict(rows[0])]);
    expect((await second.call('POST', `${path}/evaluate`, { rows })).body).toEqual({
      version: 2,
      ...(await models[1].evaluate(rows)),
    });
    expect((await second.call('GET', `${path}/file?version=1`)).body).toEqual(models[0].toJSON());
    expect(
      (await second.call('GET', `${path}/versions`)).body.versions.map(
        (view) => view.guarantee.epsilon,
      ),
    ).toEqual([0.1, 0.3]);
    expect((await second.call('GET', '/v1/models')).body.models).toContainEqual(
      (await second.call('GET', path)).body,
    );

    expect((await first.call('DELETE', path)).status).toBe(204);
    for (const [method, route] of [
      ['GET', ''],
      ['GET', '/file'],
      ['POST', '/predict'],
      ['DELETE', ''],
    ]) {
      expect(
        (await second.call(method, path + route, method === 'POST' ? { rows } : undefined)).body
          .code,
      ).toBe('not_found');
    }
    await first.call('PUT', path, models[1]);
    expect((await second.call('GET', `${path}/file?version=1`)).body.threshold).toBe(
      models[1].threshold,
    );
  });

  it.each([
    ['labels', PETS, labelledRows(5, 200, random)],
    ['years', 'years:1900-2029', yearQuestions(200, random)],
    ['code', 'code:python', codeLines(200, random)],
  ])('gives the same sets as the command line for %s', async (name, given, data) => {
    work.write('rows.jsonl', jsonLines(data));
    work.json(
      `calibrate --space ${name === 'labels' ? work.write('space.json', given) : given} --scores rows.jsonl --max-nodes 2 --out model.json`,
    );
    const job = await calibrateOn(first, name, { space: given, rows: data, maxNodes: 2 });
    expect(job).toMatchObject({
      status: 'succeeded',
      progress: { rows: 200, share: 1 },
      result: { version: 1, canAdapt: name !== 'code' },
    });
    const { body } = await second.call('POST', `/v1/models/${name}/predict`, { rows: data });
    expect(body.sets).toEqual(work.jsonRows('predict --model model.json --scores rows.jsonl'));
  });

  it('calibrates from uploaded files, and streams sets a line at a time', async () => {
    const many = labelledRows(5, 9000, random);
    const files = {
      scores: gzipSync(scoresNpy(many)),
      labels: labelsNpy(many),
      space: JSON.stringify(PETS),
    };
    const job = await calibrateOn(
      first,
      'uploaded',
      formOf(files, { epsilon: '0.2', options: '{"rule": "mass"}' }),
    );
    const model = await calibrate({ space, rows: many, epsilon: 0.2, rule: 'mass', threads: 1 });
    expect(job.result.threshold).toBe(model.threshold);

    const some = many.slice(0, 600);
    const expected = await collect(model.predictAll(some, { threads: 1 }));
    const stream = async (body, headers) =>
      parseLines((await second.call('POST', '/v1/models/uploaded/predict', body, headers)).body);
    const asLines = { 'content-type': 'application/x-ndjson' };
    expect(await stream(jsonLines(some), asLines)).toEqual(expected);
    expect(await stream({ rows: some }, { accept: 'application/x-ndjson' })).toEqual(expected);
    expect(
      (await stream(jsonLines([...some, { scores: [1] }]), asLines)).at(-1).error.detail,
    ).toMatch(/^After the first 512 rows: Row 89/);
  });

  it("reads a form's fields as their options' types", async () => {
    const files = { scores: jsonLines(rows), space: JSON.stringify(PETS) };
    const fields = {
      epsilon: '.2',
      delta: '5E-2',
      seed: '007',
      allowEmpty: 'True',
      encoding: '1252',
      removeNodes: 'dog',
    };
    expect((await calibrateOn(first, 'typed', formOf(files, fields))).error).toBeNull();
    const options = { rows, epsilon: 0.2, delta: 0.05, allowEmpty: true, seed: 7 };
    expect((await second.call('GET', '/v1/models/typed/file')).body).toEqual(
      (await calibrate({ ...options, space: removeInnerNodes(space, ['dog']) })).toJSON(),
    );
  });

  it('reads one row of feedback as it read the calibration labels, and counts a retry once', async () => {
    const sure = (column) => range(5).map((k) => (k === column ? 0.96 : 0.01));
    const countedFrom1 = range(50).map((i) => ({ scores: sure(i % 5), label: (i % 5) + 1 }));
    await calibrateOn(first, 'ranks', { space: PETS, rows: countedFrom1 });
    const feedback = async (server, key) =>
      (
        await server.call(
          'POST',
          '/v1/models/ranks/feedback',
          { rows: [countedFrom1[1]] },
          { 'idempotency-key': key },
        )
      ).body.feedback;
    expect(await feedback(first, 'a')).toMatchObject({ rows: 1, coverage: 1 });
    expect(await feedback(second, 'a')).toMatchObject({ rows: 1 });
    expect(await feedback(second, 'b')).toMatchObject({ rows: 2 });
  });

  it('keeps 64-bit ids and labels exact', async () => {
    const [even, odd] = ['9007199254740992', '9007199254740993'];
    const named = range(20).map(() => ({ scores: { [even]: 0.1, [odd]: 0.9 }, label: odd }));
    await first.call('PUT', '/v1/models/long-ids', await calibrate({ rows: named }));
    const body = `{"rows": [{"id": ${odd}, "scores": [0.1, 0.9], "label": ${odd}}]}`;
    const post = async (route) =>
      (await second.call('POST', `/v1/models/long-ids/${route}`, body)).body;
    expect((await post('predict')).sets[0].id).toBe(odd);
    expect((await post('feedback')).feedback.coverage).toBe(1);
  });

  it('adapts years by joined decades, but cannot split one', async () => {
    const data = yearQuestions(1500, seededRandom(1));
    await calibrateOn(first, 'decades', {
      space: 'years:1900-2029',
      rows: data.map((row) => ({ ...row, label: [row.label].flat()[0] })),
    });
    await first.call('POST', '/v1/models/decades/predict', { rows: data.slice(0, 500) });
    const adapt = async (shiftGroups) =>
      jobWhen(
        first,
        (await first.call('POST', '/v1/models/decades/adapt?version=1', { shiftGroups })).body.id,
      );
    expect((await adapt('size:25')).error.detail).toContain('split its groups');
    expect((await adapt('size:100')).status).toBe('succeeded');
    const { shift } = (await second.call('GET', '/v1/models/decades/file')).body;
    expect([shift.groups, shift.classes.length, shift.targetRows]).toEqual(['size:100', 2, 500]);
  });

  it('says at once that a conditional model cannot adapt, and deletes its job with it', async () => {
    const job = await calibrateOn(first, 'by-class', { rows, conditional: 'class' });
    expect(job.result.canAdapt).toBe(false);
    await first.call('POST', '/v1/models/by-class/predict', { rows });
    expect((await first.call('POST', '/v1/models/by-class/adapt')).status).toBe(409);
    await first.call('DELETE', '/v1/models/by-class');
    expect((await second.call('GET', `/v1/jobs/${job.id}`)).status).toBe(404);
  });

  it('fails a job with the problem in its rows, and makes no version', async () => {
    const job = await calibrateOn(first, 'bad', {
      space: PETS,
      rows: [...rows, { scores: [1, 0, 0, 0, 0], label: 'fox' }],
    });
    expect(job).toMatchObject({
      status: 'failed',
      error: { code: 'invalid_label', detail: expect.stringContaining('row 101') },
    });
    expect((await second.call('GET', '/v1/models/bad')).status).toBe(404);
  });

  it('shows progress, cancels a running job, and goes on to the next', async () => {
    const id = await startCalibration(first, 'cancelled', slowJob(20_000));
    await jobWhen(second, id, ({ progress }) => progress.rows > 0);
    const { progress } = await jobWhen(second, id, (job) => job.progress.notice !== undefined);
    expect(progress.notice.advice).toMatch(/^It is quicker with /);
    expect((await second.call('DELETE', `/v1/jobs/${id}`)).body.status).toBe('cancelled');
    const next = await calibrateOn(first, 'cancelled', { rows });
    expect(next.result.version).toBe(1);
    expect((await second.call('DELETE', `/v1/jobs/${next.id}`)).body.code).toBe('job_finished');
  });

  it('numbers concurrent writes to one name without gaps or repeats', async () => {
    const model = await calibrate({ space, rows });
    const puts = range(16).map(
      async (i) =>
        (await [first, second][i % 2].call('PUT', '/v1/models/busy', model)).body.version,
    );
    const jobs = range(4).map(
      async (i) =>
        (await calibrateOn([first, second][i % 2], 'busy', { space: PETS, rows })).result.version,
    );
    expect((await Promise.all([...puts, ...jobs])).sort((a, b) => a - b)).toEqual(
      range(20).map((i) => i + 1),
    );
    expect((await second.call('GET', '/v1/models/busy/versions')).body.versions).toHaveLength(20);
  });

  it('solves and measures shift as the library does', async () => {
    const options = { rows, threshold: 0.8, rule: 'mass', maxNodes: 2 };
    expect((await first.call('POST', '/v1/solve', { ...options, space: PETS })).body.sets).toEqual(
      await collect(solve({ ...options, space })),
    );
    const data = { rows: mixed(uniform(3), 500), target: mixed([0.6, 0.2, 0.2], 500) };
    expect((await first.call('POST', '/v1/shift/estimate', data)).body).toEqual(
      await estimateShift(data),
    );
    const inLines = (body) =>
      first.call('POST', '/v1/shift/estimate', body, { accept: 'application/x-ndjson' });
    const lines = (await inLines(data)).body
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect([lines[0], lines.at(-1)]).toMatchObject([
      { progress: { rows: 0 } },
      { result: await estimateShift(data) },
    ]);
    expect((await inLines({ ...data, target: [] })).status).toBe(400);
    expect((await first.call('POST', '/v1/shift/intervals', { ...data, delta: 0.1 })).body).toEqual(
      await shiftIntervals({ ...data, delta: 0.1 }),
    );
    const odd = await first.call(
      'POST',
      '/v1/solve',
      '{"threshold":0.5,"rows":[{"scores":{"constructor":0.1,"__proto__":0.9}}]}',
    );
    expect(odd.body.sets[0].nodes[0].id).toBe('__proto__');
  });

  it('adds up traffic over replicas, raises both alarms after a shift, and adapts', async () => {
    const path = '/v1/models/watched';
    await calibrateOn(first, 'watched', {
      rows: mixed(uniform(5), 4000),
      delta: 0.05,
      allowEmpty: true,
    });
    expect((await first.call('POST', `${path}/adapt`)).body.code).toBe('cannot_adapt');
    let sent = 0;
    const replay = async (prior) => {
      for (const i of range(6)) {
        const batch = { rows: mixed(prior, 500) };
        await Promise.all([
          [first, second][i % 2].call('POST', `${path}/predict`, batch),
          second.call('POST', `${path}/feedback`, batch),
        ]);
      }
      sent += 3000;
      return until(
        async () => (await first.call('GET', `${path}/monitor`)).body,
        (report) => report.rows >= sent,
      );
    };
    expect(await replay(uniform(5))).toMatchObject({
      rows: 3000,
      feedback: { rows: 3000 },
      alarms: { shift: { fired: false }, coverage: { fired: false } },
    });
    const shifted = [0.6, 0.1, 0.1, 0.1, 0.1];
    const report = await replay(shifted);
    expect(report).toMatchObject({
      rows: 6000,
      alarms: { shift: { fired: true }, coverage: { fired: true } },
    });
    expect(report.mix.estimate[0]).toBeGreaterThan(0.45);

    await jobWhen(second, (await first.call('POST', `${path}/adapt`, {})).body.id);
    const test = { rows: mixed(shifted, 3000) };
    const [before, after] = await Promise.all(
      [1, 2].map(
        async (version) =>
          (await second.call('POST', `${path}/evaluate?version=${version}`, test)).body.coverage,
      ),
    );
    expect([before < 0.9, after > 0.9]).toEqual([true, true]);
  });
}
