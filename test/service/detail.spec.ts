import { parse } from 'csv-parse/sync';
import { calibrate, describeSet, hierarchy } from '@hedgeset/public';
import { collect } from '@hedgeset/pipeline';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, parseLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { scoresNpy } from '../support/npy';
import { serverIn } from '../support/server';

const NPY = 'application/x-npy';
const NDJSON = 'application/x-ndjson';
const work = scratch();
const server = serverIn(work.path('data'));
afterAll(work.remove);

const random = seededRandom(3);
const rows = labelledRows(5, 3000, random).map(({ scores, label }) => ({ scores, label }));
const PREDICT = 'predict --model model.json --scores rows.jsonl --detail';
let sets;
beforeAll(async () => {
  const model = await calibrate({ space: hierarchy(PETS), rows, maxSize: 2, epsilon: 0.1 });
  sets = await collect(model.predictAll(rows, { detail: true }));
  work.write('model.json', model);
  work.write('rows.jsonl', jsonLines(rows.slice(0, 100)));
  await server.call('PUT', '/v1/models/pets', model);
});

describe('the command', () => {
  it("prints the library's detail as JSON, from threads too", () => {
    expect(work.jsonRows(`${PREDICT} --threads 2`)).toEqual(sets.slice(0, 100));
  });

  it('words it under the set', () => {
    const { id, best, suggestion } = sets.find((set) => set.suggestion);
    expect(work.run(PREDICT).stdout).toContain(
      [
        `${id}: not sure`,
        `  best guess: ${best.name} ${Math.round(100 * best.mass)}%`,
        `  withheld: ${describeSet(suggestion)}`,
        `  ${suggestion.nodes[0].path.join(' > ')}`,
      ].join('\n'),
    );
  });

  it('gives it columns, before that of errors', () => {
    const { id, best, suggestion } = sets.find((set) => set.suggestion);
    work.write('bad.jsonl', jsonLines([rows[id], { scores: [1] }]));
    const { stdout } = work.run(`${PREDICT.replace('rows', 'bad')} --csv --keep-going`);
    expect(parse(stdout, { bom: true, columns: true })).toMatchObject([
      { bestId: best.id, bestMass: `${best.mass}`, suggestion: describeSet(suggestion), error: '' },
      { best: '', error: expect.stringContaining('5 classes') },
    ]);
  });
});

describe('the service', () => {
  const post = (query, body, headers?) =>
    server.call('POST', `/v1/models/pets/predict${query}`, body, headers);

  // These are answered on the event loop, on a thread, and by a thread that also reads the body.
  it.each([1, 300, 3000])('gives it for %d rows in every form', async (count) => {
    const some = rows.slice(0, count);
    const bodies = [
      ['', { rows: some, detail: true }, 'application/json'],
      ['?detail=true', { rows: some }, 'application/json'],
      ['?detail=true', jsonLines(some), NDJSON],
    ];
    for (const [query, body, type] of bodies) {
      for (const accept of new Set([type, NDJSON])) {
        const { body: answer } = await post(query, body, { 'content-type': type, accept });
        expect(answer.sets ?? parseLines(answer)).toEqual(sets.slice(0, count));
      }
    }
  });

  it('gives it for an uploaded array, but not in an array', async () => {
    const array = scoresNpy(rows.slice(0, 20));
    const ask = (accept) => post('?detail=true', array, { 'content-type': NPY, accept });
    const guesses = (some) => some.map(({ best }) => best.id);
    const expected = guesses(sets.slice(0, 20));
    expect(guesses((await ask('application/json')).body.sets)).toEqual(expected);
    expect(guesses(parseLines((await ask(NDJSON)).body))).toEqual(expected);
    expect(await ask(NPY)).toMatchObject({
      status: 400,
      body: { detail: expect.stringContaining('no place for detail') },
    });
  });

  it('gives none unasked, and refuses an unclear request', async () => {
    const body = { rows: rows.slice(0, 1) };
    expect((await post('?detail=false', body)).body.sets[0]).not.toHaveProperty('best');
    expect((await post('?detail=yes', body)).status).toBe(400);
  });
});
