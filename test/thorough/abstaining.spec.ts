import { readFileSync } from 'node:fs';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';

const work = scratch();
const random = seededRandom(3);
const [rows, fresh] = [2000, 500].map((count) => labelledRows(5, count, random));
const CALIBRATE = 'calibrate --scores rows.jsonl --space pets.json';
const ON_FRESH = '--scores fresh.jsonl --model';
const shown = (share) => `${Number((100 * share).toFixed(1))}%`;
let limited;

beforeAll(() => {
  work.write('pets.json', PETS);
  work.write('rows.jsonl', jsonLines(rows));
  work.write('fresh.jsonl', jsonLines(fresh));
  limited = work.json(`${CALIBRATE} --max-size 1 --epsilon 0.25 --out limited.json`);
});
afterAll(work.remove);

it('forecasts in words what it gives in JSON, and says when that is of the source', () => {
  const { forecast } = work.json(`${CALIBRATE} --out plain.json`);
  const { stdout } = work.run(`${CALIBRATE} --out plain.json`);
  expect(stdout).toContain(`mean size ${Number(forecast.meanSize.toFixed(2))}`);
  expect(stdout).toContain(`${shown(forecast.hardestCoverage)} coverage on the hardest fifth`);
  expect(work.run(`${CALIBRATE} --target fresh.jsonl --out shifted.json`).stdout).toMatch(
    /Forecast: .* source rows/,
  );
  expect(work.run(`${CALIBRATE} --method aps --out aps.json`).stdout).toMatch(
    /Advice: .*randomised-aps/,
  );
});

it('tells the limit and the answered share, and inspect does too', () => {
  expect(limited.abstention.maxSize).toBe(1);
  for (const command of [
    `${CALIBRATE} --max-size 1 --epsilon 0.25 --out again.json`,
    'inspect limited.json',
  ]) {
    const { stdout } = work.run(command);
    expect(stdout).toContain('size at most 1, or else "not sure"');
    expect(stdout).toContain(`${shown(limited.forecast.answeredShare)} of rows answered`);
  }
});

it('says "not sure" on the same rows in every form, and counts them as neither covered nor missed', () => {
  const silent = work
    .jsonRows(`predict ${ON_FRESH} limited.json`)
    .filter((set) => set.abstained).length;
  expect(silent).toBeGreaterThan(20);
  expect(silent).toBeLessThan(480);
  expect(work.run(`predict ${ON_FRESH} limited.json`).stdout.match(/: not sure$/gm)).toHaveLength(
    silent,
  );
  expect(
    work.run(`predict ${ON_FRESH} limited.json --csv`).stdout.match(/"not sure",0,0$/gm),
  ).toHaveLength(silent);

  const { stdout } = work.run(`evaluate ${ON_FRESH} limited.json --report report.html`);
  expect(stdout).toMatch(new RegExp(`Answered +${((500 - silent) / 5).toFixed(1)}%`));
  expect(stdout).toMatch(/^under [\d.]+ +100 +0\.0% +– +– +–$/m);
  const report = readFileSync(work.path('report.html'), 'utf8');
  expect(report).toContain(`on ${500 - silent} answered rows`);
  expect(report).toContain('Coverage by difficulty');
  expect(report.match(/<article/g)).toHaveLength(18);
  expect(report.match(/class="answer">not sure/g)).toHaveLength(6);
});

it('evaluates a model that answers nothing', () => {
  work.write('few.jsonl', jsonLines(rows.slice(0, 40)));
  work.json(
    'calibrate --scores few.jsonl --space pets.json --max-size 1 --epsilon 0.01 --out mute.json',
  );
  const { status, stdout } = work.run(`evaluate ${ON_FRESH} mute.json --report mute.html`);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Answered +0\.0%/)]);
  const report = readFileSync(work.path('mute.html'), 'utf8').split('<body>')[1];
  expect(report).toContain('“not sure” on 500 of 500 rows');
  expect(stdout + report).not.toMatch(/NaN|null|Infinity/);
});

it('shows a sure row, a coarse answer and an abstention in the demo', () => {
  const { stdout } = work.run('demo');
  expect(stdout).toMatch(
    /A sure row[^]*A hard row[^]*difficulty .*\(\d+ classes\)[^]*no single answer[^]*abstaining +not sure\n/,
  );
});
