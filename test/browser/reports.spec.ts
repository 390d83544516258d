import { pathToFileURL } from 'node:url';
import { seededRandom } from '@hedgeset/stats';
import { scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { expectToFitAPhone, page, see, shoot, useBrowser } from './page';

const SCRIPT = '<script>alert(1)</script>';
const work = scratch();
const rows = labelledRows(5, 400, seededRandom(0));
const scores = work.write('<img>.csv', rows.map((row) => `${row.scores}\n`).join(''));
work.write('labels.txt', rows.map(({ label }) => `${PETS.leaves[label]}\n`).join(''));
work.write('pets.json', { ...PETS, names: { cat: `${SCRIPT}\u202e` } });
const data = `--scores ${scores} --labels labels.txt`;

useBrowser();
afterAll(() => work.remove());

async function factsOf(report) {
  await page.goto(pathToFileURL(work.path(report)).href);
  const [names, values] = await Promise.all(
    ['dt', 'dd'].map((tag) => page.locator(`.about ${tag}`).allInnerTexts()),
  );
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}

it.each([
  ['--rule mass --delta 0.05', 'ε = 0.1, δ = 0.05, mass rule, m = 2'],
  ['--max-size 2 --epsilon 0.3', 'ε = 0.3, δ = 0.05, m = 2, size at most 2 or “not sure”'],
])('names the model, data and settings of an evaluation with %s', async (flags, settings) => {
  work.json(`calibrate --space pets.json ${data} --max-nodes 2 ${flags} --out model.json`);
  work.json(`evaluate --model model.json ${data} --report evaluation.html`);
  expect(await factsOf('evaluation.html')).toEqual({
    Model: expect.stringMatching(/^model\.json, calibrated on 400 rows/),
    Space: 'hierarchy of 5 classes',
    Data: '400 rows of <img>.csv, labels from labels.txt',
    Settings: settings,
    Promise: expect.stringContaining('With probability at least 95%'),
  });
  expect(await page.title()).toBe('hedgeset: Evaluation of model.json');
  await page.getByRole('table').getByText(SCRIPT).first().waitFor();
  expect(await page.locator('script, img').count()).toBe(0);
  expect(await page.content()).not.toContain('\u202e');
  await shoot('evaluation-report');
  await expectToFitAPhone();
});

it('names the data and settings of a comparison', async () => {
  work.json(`compare --space pets.json ${data} --max-nodes 1,2 --seed 3 --report comparison.html`);
  expect(await factsOf('comparison.html')).toMatchObject({
    Data: '<img>.csv, labels from labels.txt',
    Space: 'pets.json',
    Settings: 'fit auto, seed 3',
  });
  await see('fresh rows');
  expect(await page.locator('svg.chart').count()).toBe(2);
  await expectToFitAPhone();
  await shoot('comparison-report');
  const names = await page.evaluate(
    `[...document.querySelectorAll('tbody tr:last-child td')].map((cell) => JSON.parse(getComputedStyle(cell, '::before').content))`,
  );
  expect(names).toEqual((await page.locator('thead th').allTextContents()).slice(1));
});

it('writes a target of 99.5% as it is, and no label twice on an axis', async () => {
  work.json(`calibrate --space pets.json ${data} --epsilon 0.005 --fit none --out strict.json`);
  work.json(`evaluate --model strict.json ${data} --report strict.html`);
  await factsOf('strict.html');
  await see('Against 99.5%');
  work.json(`compare --space pets.json ${data} --epsilon 0.005,0.01 --fit none --report near.html`);
  await factsOf('near.html');
  const labels = await page
    .locator('svg.chart')
    .first()
    .locator('[text-anchor=end]')
    .allTextContents();
  expect(labels.length).toBeGreaterThan(2);
  expect(labels).toEqual([...new Set(labels)]);
});
