import { LABEL_KINDS } from '@hedgeset/model';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows } from '../support/examples';
import { serverIn } from '../support/server';
import { button, finished, page, see, settled, shoot, upload, useBrowser } from './page';

const work = scratch();
const rows = labelledRows(5, 400, seededRandom(0));
useBrowser();
const server = serverIn(work.path('data'));
afterAll(() => work.remove());
beforeEach(() => page.goto(server.url));

const uploadRows = (list) => upload('Scores', work.write('rows.jsonl', jsonLines(list)));

/** The visible message that describes the control, which must be the only one at fault. */
async function faultAt(label) {
  const control = page.getByLabel(label).and(page.locator('[aria-invalid=true]'));
  const message = page.locator(`#${await control.getAttribute('aria-describedby')}`);
  await message.waitFor();
  expect(await page.locator('[aria-invalid=true]').count()).toBe(1);
  return message.innerText();
}

it('opens the control that a message asks for, and names it and not a flag', async () => {
  await uploadRows(rows.map((row) => ({ ...row, scores: row.scores.map((p) => Math.log(p) + 3) })));
  expect(await faultAt('Score type')).toMatch(/^[^-]*(-\d[^-]*)*set “Score type” to logits/);
  await shoot('fault');
  await button('See why, at “Score type”').click();
  expect(await page.evaluate('document.activeElement.id')).toBe('scoreType-control');
  await settled(() => page.getByLabel('Score type').selectOption('logits'));
  await see('Figures from all 400 rows');
  expect(await page.locator('.fault').count()).toBe(0);
});

it('puts a bad value, a missing file and a bad space each at its own control', async () => {
  await finished();
  await page.getByLabel('Largest set').fill('0');
  expect(await faultAt('Largest set')).toMatch(/^“Largest set” is 0/);
  await page.getByLabel('Largest set').fill('');
  await uploadRows(rows.map(({ scores }) => ({ scores })));
  expect(await faultAt('Labels')).toContain('a file of labels with “Labels”');
  await page.getByText('Years, code, logits and more').click();
  await page.getByLabel('Space, without').fill('years:soon');
  await page.keyboard.press('Tab');
  expect(await faultAt('Space, without')).toContain('years');
  await upload('Hierarchy', work.write('broken.json', '{"edges": ['));
  expect(await faultAt(/^Hierarchy/)).toContain('JSON');
});

it("asks for the space when it is given an LLM's answers", async () => {
  await uploadRows(Array(40).fill({ samples: ['1979', '1981'], label: 1979 }));
  expect(await faultAt('Space, without')).toContain('years:1000-2029');
});

it('leaves what a user wrote as it is, even if it looks like a flag or markup', async () => {
  await uploadRows([...rows, { ...rows[0], label: '<b>--rule epsilon</b>' }]);
  expect(await faultAt(/^Scores/)).toContain('"<b>--rule epsilon</b>"');
});

it('says at the slider that the rows are too few for its rate', async () => {
  await uploadRows(rows.slice(0, 20));
  await see('Figures from all 20 rows');
  await page.getByRole('slider', { name: 'Allowed miss rate' }).press('Home');
  expect(await faultAt('Allowed miss rate')).toBe(
    'The rows are too few for ε = 0.01, so the figures are for ε = 0.05.',
  );
});

it('refuses a bad name at its field', async () => {
  await page.getByLabel('Name', { exact: true }).fill('two words');
  await button('Calibrate on all rows').click();
  expect(await faultAt(/^Name/)).toContain('"two words"');
});

it('offers the kinds of label that the library reads', async () => {
  const options = page.getByLabel('Label kind').locator('option');
  await options.first().waitFor({ state: 'attached' });
  expect(await options.allTextContents()).toEqual(['automatic', ...LABEL_KINDS]);
});
