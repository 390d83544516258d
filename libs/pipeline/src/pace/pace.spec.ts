import { calibrate, compare, estimateShift, hierarchy, readRows, solve } from '@hedgeset/public';
import { seededRandom, uniform } from '@hedgeset/stats';
import { jsonLines, scratch } from '../../../../test/support/binary';
import { PETS } from '../../../../test/support/examples';
import { range } from '../../../../test/support/random-spaces';
import { gaussianRows } from '../../../../test/support/shifted-rows';
import { collect } from '../collect';
import { Pace } from './pace';

const space = hierarchy(PETS);
const rows = gaussianRows(uniform(5), 2000, seededRandom(0));
let seconds, notices;
const onSlow = (notice) => notices.push(notice);
const stages = () => [...new Set(notices.map(({ stage }) => stage))];
/** Each look at the clock takes this long. */
const tickBy = (step) =>
  jest.spyOn(performance, 'now').mockImplementation(() => 1000 * (seconds += step));

beforeEach(() => ([seconds, notices] = [0, []]));
afterEach(() => jest.restoreAllMocks());

it('tells after three seconds how long is left, and then every ten', () => {
  const pace = new Pace(onSlow, () => seconds).begin('solving', { rows: 24 });
  for (seconds = 1; seconds <= 24; seconds++) pace.advance(1, { rule: 'mass', maxNodes: 4 });
  expect(notices.map(({ secondsLeft }) => secondsLeft)).toEqual([21, 11, 1]);
  expect(notices[0]).toMatchObject({
    message: 'Choosing sets: 3 rows in 3 s, about 21 s left.',
    advice: 'It is quicker with --rule price.',
  });
});

it('tells of a wait, in which no row is done', async () => {
  jest.useFakeTimers();
  const pace = new Pace(onSlow, () => seconds).begin('reading', { file: { shareRead: 0.2 } });
  const waited = pace.during(new Promise((resolve) => setTimeout(resolve, 300)));
  seconds = 4;
  await jest.advanceTimersByTimeAsync(300);
  await waited;
  expect([jest.getTimerCount(), notices.map(({ secondsLeft }) => secondsLeft)]).toEqual([0, [16]]);
  jest.useRealTimers();
});

it('says nothing of quick work, and gives the same model when every stage is slow', async () => {
  const topThree = rows.map(({ scores, label }) => ({
    label: PETS.leaves[label],
    scores: Object.fromEntries(
      PETS.leaves
        .map((leaf, i) => [leaf, scores[i]])
        .sort((a, b) => b[1] - a[1])
        .slice(0, 3),
    ),
  }));
  const options = { space, rows: topThree, threads: 1, onSlow };
  tickBy(0);
  const quick = await calibrate(options);
  expect(notices).toEqual([]);
  tickBy(0.5);
  expect((await calibrate(options)).toJSON()).toEqual(quick.toJSON());
  expect(stages()).toEqual(
    expect.arrayContaining(['reading', 'fitting', 'trying', 'tracing', 'forecasting']),
  );
});

it('tells of every other call', async () => {
  const run = { threads: 1, onSlow };
  const few = rows.slice(0, 100);
  const model = await calibrate({ space, rows: few });
  tickBy(0.5);
  await model.evaluate(few, run);
  await collect(model.predictAll(few, run));
  await compare({ space, rows: few, maxNodes: [2], splits: 2, ...run });
  await estimateShift({ space, rows: few, target: few, onSlow });
  expect(stages()).toEqual(
    expect.arrayContaining(['evaluating', 'predicting', 'comparing', 'estimating']),
  );
});

it('tells how long a file will take that was read at one go', async () => {
  const work = scratch();
  const some = rows.slice(0, 200).map(({ scores }) => ({ scores: [...scores] }));
  work.write('rows.jsonl', jsonLines(some));
  tickBy(0);
  const onProgress = (done) => (seconds = done);
  const file = readRows(work.path('rows.jsonl'));
  const options = { space, threshold: 0.1, threads: 1 };
  const sets = await collect(solve({ ...options, rows: file, onProgress, onSlow }));
  work.remove();
  const done = Number(/(\d+) rows/.exec(notices[0].message)[1]);
  expect(notices[0].secondsLeft).toBe(200 - done);
  expect(sets).toEqual(await collect(solve({ ...options, rows: some })));
});

it('foresees HiGHS on a large hierarchy, before the first row', async () => {
  const leaves = range(1000).map((i) => `c${i}`);
  const large = hierarchy({ leaves, edges: leaves.map((leaf) => ['all', leaf]) });
  const stop = (notice) => {
    throw new Error(notice.advice);
  };
  const options = { space: large, rows: [{ scores: { c1: 1 } }], threshold: 0.1, onSlow: stop };
  tickBy(0);
  await expect(collect(solve({ ...options, solver: 'highs' }))).rejects.toThrow('--solver auto');
  expect(await collect(solve(options))).toHaveLength(1);
});
