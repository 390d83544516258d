import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { calibrateOn, serverIn } from '../support/server';
import { button, expectToFitAPhone, page, see, shoot, upload, useBrowser } from './page';

const work = scratch();
const rows = labelledRows(5, 200, seededRandom(0));
useBrowser();
const server = serverIn(work.path('data'));
afterAll(() => work.remove());
beforeEach(() => page.goto(server.url));

const boxes = () => page.locator('.drop.is-filled span').allInnerTexts();
const described = async (name) => (await server.call('GET', `/v1/models/${name}`)).body;

async function saveAs(name) {
  await upload('Scores', work.write('rows.jsonl', jsonLines(rows)));
  await see('Figures from all 200 rows');
  await page.getByLabel('Name', { exact: true }).fill(name);
  await button('Calibrate on all rows').click();
}

it('places files that are dropped together beside the boxes, and removes one', async () => {
  const dataTransfer = await page.evaluateHandle(
    (files) => {
      const transfer = new globalThis['DataTransfer']();
      for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
      return transfer;
    },
    {
      'a.json': JSON.stringify(PETS),
      'b.txt': rows.map(({ label }) => `${PETS.leaves[label]}\n`).join(''),
      'c.csv': rows.map(({ scores }) => `${scores}\n`).join(''),
    },
  );
  await page.getByRole('heading', { name: 'Explore' }).dispatchEvent('drop', { dataTransfer });
  await see('Figures from all 200 rows');
  expect(await boxes()).toEqual(['c.csv', 'b.txt', 'a.json']);
  await shoot('dropped');
  await button('Remove c.csv').click();
  await see('No scores yet');
});

it('reads a file again that comes under the same name', async () => {
  for (const count of [200, 150]) {
    await upload('Scores', work.write('again.jsonl', jsonLines(rows.slice(0, count))));
    await see(`Figures from all ${count} rows`);
    // A browser reports no change for the file that an input still holds.
    expect(await page.getByLabel('Scores', { exact: true }).inputValue()).toBe('');
  }
});

it('lets a typed space replace a left-over hierarchy', async () => {
  await upload('Hierarchy', work.write('pets.json', PETS));
  await upload(
    'Scores',
    work.write('years.jsonl', jsonLines(Array(40).fill({ samples: ['1979'], label: 1979 }))),
  );
  await page.getByText('Years, code, logits and more').click();
  await page.getByLabel('Space, without').fill('years:1900-2020');
  await page.keyboard.press('Tab');
  await see('Figures from all 40 rows');
  expect(await boxes()).toEqual(['years.jsonl']);
});

it('asks before it saves under a taken name, and leaves the live version live', async () => {
  await calibrateOn(server, 'taken', { space: PETS, rows });
  await saveAs('taken');
  await see('There is already a model named');
  await expectToFitAPhone();
  await shoot('taken');
  await button('Add a version').click();
  await see('Saved taken, version 2. It is not live');
  expect(await described('taken')).toMatchObject({ version: 1, live: true });
});

it('replaces nothing when the name is taken while it saves', async () => {
  await page.route(/calibrations$/, async (route) => {
    await calibrateOn(server, 'raced', { space: PETS, rows });
    await route.continue();
  });
  await saveAs('raced');
  await see('Saved raced, version 2. It is not live');
  expect(await described('raced')).toMatchObject({ version: 1, live: true });
});

it('follows a save through polls that are dropped or refused', async () => {
  await page.route(/v1\/jobs/, (route) => route.abort(), { times: 1 });
  await page.route(/v1\/jobs/, (route) => route.fulfill({ status: 502 }), { times: 1 });
  await saveAs('patient');
  await see('Saved patient, version 1. It is live.');
  expect(await described('patient')).toMatchObject({ version: 1, live: true });
});
