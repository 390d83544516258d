import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Model } from '@hedgeset/core';
import { seededRandom } from '@hedgeset/stats';
import { chromium } from 'playwright-core';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { codeLines, yearQuestions } from '../support/llm-rows';
import { startServer } from '../support/server';

const SCRIPT = '<script>alert(1)</script>';
const REVERSING = `${SCRIPT}\u202e`;
const work = scratch();
const rows = labelledRows(5, 400, seededRandom(0));
const files = {
  Scores: work.write('scores.csv', rows.map(({ scores }) => `${scores}\n`).join('')),
  Labels: work.write('labels.txt', rows.map(({ label }) => `${PETS.leaves[label]}\n`).join('')),
  Hierarchy: work.write('pets.json', { ...PETS, names: { cat: REVERSING } }),
};

let browser, server, page, surprises;
beforeAll(async () => {
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  [browser, server] = await Promise.all([
    chromium.launch({ executablePath }),
    startServer(['--data', work.path('open')]),
  ]);
});
afterAll(async () => {
  await Promise.all([browser.close(), server.stop()]);
  work.remove();
});
beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1200, height: 860 } });
  page.setDefaultTimeout(20_000);
  surprises = [];
  page.on('dialog', (dialog) => (surprises.push('a dialog'), dialog.dismiss()));
  page.on('pageerror', (error) => surprises.push(error.message));
  page.on(
    'request',
    (request) =>
      /^(http:\/\/127\.0\.0\.1|file:|blob:|data:)/.test(request.url()) ||
      surprises.push(request.url()),
  );
});
afterEach(async () => {
  await page.close();
  expect(surprises).toEqual([]);
});

/** Set SCREENSHOTS to a folder to keep a picture of every view. */
const shoot = (name) =>
  process.env.SCREENSHOTS &&
  page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
const see = (text) => page.getByText(text).first().waitFor();
const button = (name) => page.getByRole('button', { name });
const upload = (role, file) => page.getByLabel(role, { exact: true }).setInputFiles(file);
const stats = () => page.locator('.stats').innerText();

it('opens on the demo, and works by keyboard', async () => {
  await page.goto(server.url);
  await see('Example 1 of 50');
  await shoot('demo');
  const before = await stats();
  await page.getByLabel('Allowed miss rate').press('ArrowRight');
  await see('88%');
  expect(await stats()).not.toBe(before);
  await button('Next').press('Enter');
  await see('Example 2 of 50');

  const withTwoNodes = await stats();
  await Promise.all([
    page.waitForResponse(/explore$/),
    page.getByLabel('Most nodes').press('Home'),
  ]);
  await page.locator('.results[aria-busy=false]').waitFor();
  expect(await stats()).not.toBe(withTwoNodes);
});

const figure = async (name) =>
  parseFloat(await page.locator('.stat', { hasText: name }).last().locator('strong').innerText());
async function settled(change) {
  await Promise.all([page.waitForResponse(/explore$/), change()]);
  await page.locator('.results[aria-busy=false]').waitFor();
}
/** On the demo. What is saved here stays out of the other tests' list of models. */
async function withOwnServer(use) {
  const own = await startServer(['--data', work.path('own')]);
  try {
    await page.goto(own.url);
    await see('Example 1 of 50');
    await use();
  } finally {
    await own.stop();
  }
}
async function saved(name) {
  await page.getByLabel('Name', { exact: true }).fill(name);
  await button('Calibrate on all rows').click();
  await page.getByRole('link', { name: `${name}, version 1` }).click();
  const [download] = await Promise.all([page.waitForEvent('download'), button('Download').click()]);
  return JSON.parse(readFileSync(await download.path(), 'utf8'));
}

it('holds on hard rows too, and saves that', async () => {
  await withOwnServer(async () => {
    const before = await figure('Hardest fifth');
    await settled(() => page.getByLabel('Hold on hard rows too').check());
    expect(await figure('Hardest fifth')).toBeGreaterThan(before);
    await shoot('difficulty');
    expect(await saved('bands')).toMatchObject({ conditional: { by: 'difficulty' } });
  });
});

it('abstains within a limit, and saves that', () =>
  withOwnServer(async () => {
    await settled(() => page.getByLabel('Fit the scores').selectOption('none'));
    await settled(() => page.getByLabel('Largest set').fill('3'));
    expect(await page.getByLabel('Hold on hard rows too').isDisabled()).toBe(true);
    expect(await figure('the rest are')).toBeLessThan(100);
    for (let row = 0; row < 50 && !(await page.locator('.badge.is-neutral').count()); row++)
      await button('Next').click();
    expect(await page.locator('.answer').innerText()).toBe('not sure');
    expect(await page.locator('.example').innerText()).not.toMatch(/✓|✗/);
    await shoot('abstaining');
    const model = await saved('limited');
    expect(model.abstention.maxSize).toBe(3);
    expect(model.lists ?? model.temperature).toBeUndefined();
  }));

it('fits a narrow screen', async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await page.goto(server.url);
  await see('Example 1 of 50');
  await shoot('narrow');
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
});

it('uploads, explores, saves and monitors, and a label with markup stays text', async () => {
  await page.goto(`${server.url}/#/models`);
  await see('No models yet');
  await page.getByRole('link', { name: 'Explore' }).first().click();
  await upload('Hierarchy', files.Hierarchy);
  await see('No scores yet');
  await upload('Scores', files.Scores);
  await see('That did not work');
  await shoot('error');
  await upload('Labels', files.Labels);
  await see('from 200 rows');
  for (
    let row = 0;
    row < 50 && !(await page.locator('.results').innerText()).includes(SCRIPT);
    row++
  )
    await button('Next').click();
  await see(`${SCRIPT}\\u202e`);
  expect(await page.content()).not.toContain('\u202e');

  await page.getByLabel('Name', { exact: true }).fill('pets');
  await button('Calibrate on all rows').click();
  await page.getByRole('link', { name: 'pets, version 1' }).click();
  await see('No traffic yet');
  await server.call('POST', '/v1/models/pets/predict', { rows });
  await server.call('POST', '/v1/models/pets/feedback', { rows });
  await button('Refresh').click();
  await see('Neither alarm has fired');
  await page.getByRole('table').getByText(SCRIPT).waitFor();
  expect(await page.content()).not.toContain('\u202e');
  await shoot('model');

  const [download] = await Promise.all([page.waitForEvent('download'), button('Download').click()]);
  const model = Model.fromJSON(JSON.parse(readFileSync(await download.path(), 'utf8')));
  expect(JSON.stringify(model)).toContain(REVERSING);
  expect(model.toJSON()).toMatchObject({ rows: 400, maxNodes: 2, guarantee: { epsilon: 0.1 } });
  await page.getByRole('link', { name: 'Models' }).click();
  await page.getByRole('link', { name: 'pets', exact: true }).waitFor();
  await shoot('models');
});

it.each([
  [
    'years',
    'years:1900-2020',
    () => yearQuestions(300, seededRandom(0)),
    '.results svg >> text=/^19\\d\\d$/',
  ],
  ['code', 'code:python', () => codeLines(300, seededRandom(0)), '.results pre'],
])('draws sets of %s', async (name, space, makeRows, picture) => {
  await page.goto(server.url);
  await page.getByText('Years, code, logits and more').click();
  await page.getByLabel('Space, without a hierarchy').fill(space);
  await page.keyboard.press('Tab');
  await see('No scores yet');
  await upload('Scores', work.write(`${name}.jsonl`, jsonLines(await makeRows())));
  await see('Example 1 of 50');
  expect(await page.locator(picture).count()).toBeGreaterThan(0);
  await shoot(name);
  const [label, limit] = name === 'code' ? ['Least share kept', '0.9'] : ['Largest set', '5'];
  await settled(() => page.getByLabel(label).fill(limit));
  await see('Promise, if answered');
  await shoot(`${name}-limited`);
});

it('asks for the key where one is set', async () => {
  const key = 'a-key-that-is-long-enough-to-use';
  const guarded = await startServer(['--data', work.path('guarded')], { HEDGESET_API_KEYS: key });
  try {
    await page.goto(guarded.url);
    await page.getByLabel('API key').fill('wrong');
    await page.keyboard.press('Enter');
    await see('That key was not accepted');
    await shoot('key');
    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
    await see('Example 1 of 50');
  } finally {
    await guarded.stop();
  }
});

it('writes reports that stand alone, where a label with markup stays text', async () => {
  const data = '--scores scores.csv --labels labels.txt';
  work.json(`calibrate --space pets.json ${data} --max-nodes 2 --out model.json`);
  work.json(`evaluate --model model.json ${data} --report evaluation.html`);
  await page.goto(pathToFileURL(work.path('evaluation.html')).href);
  await page.getByRole('table').getByText(SCRIPT).first().waitFor();
  expect(await page.locator('script').count()).toBe(0);
  await shoot('evaluation-report');

  work.json(`compare --space pets.json ${data} --max-nodes 1,2 --report comparison.html`);
  await page.goto(pathToFileURL(work.path('comparison.html')).href);
  await see('fresh rows');
  expect(await page.locator('svg').count()).toBeGreaterThanOrEqual(2);
  await shoot('comparison-report');
});
