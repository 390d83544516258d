import { scratch } from '../support/binary';
import { serverIn } from '../support/server';
import { button, cellsOf, figure, finished, page, see, settled, useBrowser } from './page';

const work = scratch();
useBrowser();
const server = serverIn(work.path('data'));
afterAll(() => work.remove());
beforeEach(async () => {
  await page.goto(server.url);
  await finished();
});

const rowsUnder = async (filter) =>
  Number(
    (await page.locator('.filters label', { hasText: filter }).innerText()).replace(/\D/g, ''),
  );

/** The badge and the row of every example under a filter. */
async function examplesUnder(filter) {
  await page.getByRole('radio', { name: filter }).check();
  const heading = await page.getByRole('heading', { name: /^Example 1 of/ }).innerText();
  const headers = [];
  for (let left = Number(heading.split(' ').at(-1)); left > 0; left--) {
    headers.push(await page.locator('.example header').innerText());
    await button('Next').press('Enter');
  }
  return headers;
}

it('shows only misses, and counts as many as the coverage says', async () => {
  const misses = await examplesUnder('Misses');
  expect(new Set(misses).size).toBe(20);
  expect(misses.filter((header) => !header.includes('✗ missed'))).toEqual([]);
  const missed = await rowsUnder('Misses');
  expect(100 * (1 - missed / (await rowsUnder('All')))).toBeCloseTo(
    await figure('of those rows'),
    0,
  );

  await page.getByRole('slider', { name: 'Allowed miss rate' }).press('ArrowLeft');
  await see('92%');
  expect(await rowsUnder('Misses')).toBeLessThan(missed);
  await see('✗ missed');
});

it('shows the hardest fifth', async () => {
  const [[, rows]] = await cellsOf('Coverage by difficulty');
  expect(await rowsUnder('Hard rows')).toBe(Number(rows));
  const [hard, all] = [await examplesUnder('Hard rows'), await examplesUnder('All')];
  const shared = all.filter((header) => hard.includes(header));
  expect(shared).toEqual(hard.slice(0, shared.length));
  expect(shared.length).toBeLessThan(hard.length);
});

it('leads from no abstentions to the limit, and then shows only them', async () => {
  await page.getByRole('radio', { name: 'Abstentions' }).check();
  await button('Set “Largest set”').click();
  await settled(() => page.keyboard.type('3'));
  const abstentions = await examplesUnder('Abstentions');
  expect(abstentions.filter((header) => header.includes('abstained'))).toHaveLength(20);
  const answered = 1 - (await rowsUnder('Abstentions')) / (await rowsUnder('All'));
  expect(100 * answered).toBeCloseTo(await figure('the rest are'), 0);
  expect((await examplesUnder('Misses')).join()).not.toContain('abstained');
});
