import { resolve } from 'node:path';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows } from '../support/examples';
import { serverIn, until } from '../support/server';
import { button, figure, finished, page, see, settled, shoot, upload, useBrowser } from './page';

const work = scratch();
const NODE_OPTIONS = `--require ${JSON.stringify(resolve('test/browser/endless-mass-rule.js'))}`;
useBrowser();
const server = serverIn(work.path('data'), { HEDGESET_THREADS: '1', NODE_OPTIONS });
afterAll(() => work.remove());

const status = () => page.locator('.work').innerText();
const busy = async ({ call }) =>
  Number(/^hedgeset_busy_requests (\d+)/m.exec((await call('GET', '/metrics')).body)[1]);

const manyRows = work.write('rows.jsonl', jsonLines(labelledRows(5, 20_000, seededRandom(0))));

/** The mass rule then works for ever after its first sample, so that no test depends on a solver's speed. */
async function exploreEndlessly({ url }) {
  await page.goto(url);
  await page.getByLabel('Fit the scores').selectOption('none');
  await page.getByLabel('Rule').selectOption('price');
  await upload('Scores', manyRows);
  await see('Figures from all 20,000 rows');
  await page.getByLabel('Rule').selectOption('mass');
}

it('marks old figures until new ones come, and saves neither meanwhile', async () => {
  await page.goto(server.url);
  await finished();
  await settled(() => page.getByLabel('Rule').selectOption('price'));
  const before = await figure('Mean size');
  const held = new Promise((hold) => page.route(/explore$/, hold));
  await page.getByLabel('Most nodes').press('Home');
  await see('Out of date');
  expect(await page.locator('.figures.is-stale').count()).toBe(1);
  expect(await page.getByRole('progressbar').count()).toBe(1);
  expect(await button('Calibrate on all rows').isDisabled()).toBe(true);
  expect(await figure('Mean size')).toBe(before);
  await shoot('stale');

  await (await held).continue();
  await finished();
  expect(await status()).toMatch(/^Figures from all [\d,]+ rows\.\s*$/);
  expect(await page.locator('.is-stale, progress').count()).toBe(0);
  expect(await figure('Mean size')).toBeGreaterThan(before);
});

it('shows a sample while it works, and Stop frees the thread and keeps the sample', async () => {
  await exploreEndlessly(server);
  await see(/Figures from a sample of [\d,]+ of 20,000 rows/);
  await page.locator('progress[value]').waitFor();
  expect(await status()).toMatch(/Working on [\d,]+ rows/);
  expect(await busy(server)).toBe(1);
  await button('Stop').click();
  await see('Stopped.');
  expect(await status()).toContain('Figures from a sample');
  expect(await figure('of those rows')).toBeGreaterThan(70);
  await until(async () => (await busy(server)) === 0, Boolean, 20);
});

it('gives the only thread to new settings, in place of the work that they supersede', async () => {
  await exploreEndlessly(server);
  await see('Figures from a sample');
  await settled(() => page.getByLabel('Rule').selectOption('price'));
  expect(await status()).toContain('Figures from all 20,000 rows');
  await until(async () => (await busy(server)) === 0, Boolean, 20);
});

describe('with a short time limit', () => {
  const hurried = serverIn(work.path('hurried'), {
    HEDGESET_MAX_REQUEST_SECONDS: '10',
    NODE_OPTIONS,
  });

  it('keeps the last sample when a larger one runs out of time', async () => {
    await exploreEndlessly(hurried);
    await see('A larger sample ran out of time');
    expect(await status()).toContain('Figures from a sample');
    expect(await page.locator('.is-stale').count()).toBe(0);
    expect(await figure('of those rows')).toBeGreaterThan(70);
    expect(await button('Calibrate on all rows').isEnabled()).toBe(true);
  });
});
