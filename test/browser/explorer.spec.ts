import { readFileSync } from 'node:fs';
import { Model } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { codeLines, yearQuestions } from '../support/llm-rows';
import { serverIn, startServer } from '../support/server';
import {
  button,
  expectToFitAPhone,
  figure,
  finished,
  page,
  see,
  settled,
  shoot,
  upload,
  useBrowser,
} from './page';

const SCRIPT = '<script>alert(1)</script>';
const REVERSING = `${SCRIPT}\u202e`;
const work = scratch();
const rows = labelledRows(5, 400, seededRandom(0));
const files = {
  Scores: work.write('scores.csv', rows.map(({ scores }) => `${scores}\n`).join('')),
  Labels: work.write('labels.txt', rows.map(({ label }) => `${PETS.leaves[label]}\n`).join('')),
  Hierarchy: work.write('pets.json', { ...PETS, names: { cat: REVERSING } }),
};

useBrowser();
const server = serverIn(work.path('open'));
afterAll(() => work.remove());

const stats = () => page.locator('.stats').innerText();

it('opens on the demo, and works by keyboard', async () => {
  await page.goto(server.url);
  await see('Example 1 of 50');
  await finished();
  await shoot('demo');
  await see('A node is one part of an answer');
  await see('The rule picks');
  expect(await page.getByLabel('Rule').inputValue()).toBe('readable');
  expect(await figure('Median size')).toBeLessThan(await figure('Mean size'));
  const before = await stats();
  await page.getByRole('slider', { name: 'Allowed miss rate' }).press('ArrowRight');
  await see('88%');
  expect(await stats()).not.toBe(before);
  await button('Next').press('Enter');
  await see('Example 2 of 50');

  const withTwoNodes = await stats();
  await settled(() => page.getByLabel('Most nodes').press('Home'));
  expect(await stats()).not.toBe(withTwoNodes);
});

/** On the demo. What is saved here stays out of the other tests' list of models. */
async function withOwnServer(use) {
  const own = await startServer(['--data', work.path('own')]);
  try {
    await page.goto(own.url);
    await see('Example 1 of 50');
    await finished();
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
    await page.getByRole('radio', { name: 'Abstentions' }).check();
    await page.locator('.badge.is-neutral').waitFor();
    expect(await page.locator('.answer').innerText()).toBe('not sure');
    expect(await page.locator('.example').innerText()).not.toMatch(/✓|✗/);
    await shoot('abstaining');
    const model = await saved('limited');
    expect(model.abstention.maxSize).toBe(3);
    expect(model.lists ?? model.ranks).toBeUndefined();
  }));

it('fits a narrow screen', async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await page.goto(server.url);
  await see('Example 1 of 50');
  await finished();
  await shoot('narrow');
  await expectToFitAPhone();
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
  await see('from 320 rows; 80 set aside');
  await finished();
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
  await finished();
  expect(await page.locator(picture).count()).toBeGreaterThan(0);
  if (name === 'years')
    expect(await page.getByLabel('What the LLM said').innerText()).toMatch(/(19|20)\d\d|no idea/);
  if (name === 'code') {
    await page.getByRole('slider', { name: 'Allowed miss rate' }).press('Home');
    await page.getByText('What the model wrote').click();
    expect(await page.locator('.was-cut').count()).toBe(await page.locator('mark').count());
    await page.getByRole('slider', { name: 'Allowed miss rate' }).fill('7');
  }
  await shoot(name);
  const [label, limit] = name === 'code' ? ['Least share kept', '0.9'] : ['Largest set', '5'];
  await settled(() => page.getByLabel(label).fill(limit));
  await see('Promise, if answered');
  await expectToFitAPhone();
  await shoot(`${name}-limited`);
});

it('asks for the key, refuses one in curly quotes, and changes it without losing the files', async () => {
  const key = 'a-key-that-is-long-enough-to-use';
  const guarded = await startServer(['--data', work.path('guarded')], { HEDGESET_API_KEYS: key });
  try {
    await page.goto(guarded.url);
    await page.getByLabel('API key').fill(`“${key}”`);
    await page.keyboard.press('Enter');
    await see('cannot hold the character “');
    await page.getByLabel('API key').fill('wrong');
    await page.keyboard.press('Enter');
    await see('That key was not accepted');
    await shoot('key');
    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
    await see('Example 1 of 50');
    await finished();

    for (const role of ['Scores', 'Labels', 'Hierarchy']) await upload(role, files[role]);
    await see('Figures from all 400 rows');
    await button('Change key').click();
    await page.getByLabel('API key').fill('expired');
    await page.keyboard.press('Enter');
    await page.getByLabel('Most nodes').press('Home');
    await see('That key was not accepted');
    await page.getByLabel('API key').fill(key);
    await settled(() => page.keyboard.press('Enter'));
    await see('Figures from all 400 rows');
    await see('scores.csv');
  } finally {
    await guarded.stop();
  }
});
