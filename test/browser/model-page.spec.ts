import { windowWithin } from '@hedgeset/walk';
import { seededRandom } from '@hedgeset/stats';
import { scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { calibrateOn, serverIn } from '../support/server';
import { button, cellsOf, expectToFitAPhone, page, see, shoot, useBrowser } from './page';

const work = scratch();
const random = seededRandom(0);
const rows = labelledRows(5, 400, random);
useBrowser();
const server = serverIn(work.path('data'));
afterAll(() => work.remove());

const calibrate = (name, options = {}) =>
  calibrateOn(server, name, { space: PETS, rows, maxNodes: 2, ...options });
const send = async (name, route, body) =>
  (await server.call('POST', `/v1/models/${name}/${route}`, body)).body;
const open = (name) => page.goto(`${server.url}/#/models/${name}`);
const served = async (name) => (await send(name, 'predict', { rows: rows.slice(0, 1) })).version;
const liveBadge = (version) =>
  page.locator('label', { hasText: `Version ${version}` }).getByText('live');
/** Labels that the scores say nothing of. */
const worse = (count) => labelledRows(5, count, random).map((row, i) => ({ ...row, label: i % 5 }));

it('ranks classes by how far they moved from their calibration shares', async () => {
  await calibrate('moved');
  const scores = [0.05, 0.05, 0.05, 0.8, 0.05];
  await send('moved', 'predict', { rows: [...rows, ...rows.map(() => ({ scores }))] });
  const { mix } = (await server.call('GET', '/v1/models/moved/monitor')).body;
  await open('moved');
  const cells = await cellsOf('Classes that moved most');
  expect(cells[0].slice(0, 3)).toEqual([
    mix.names[3],
    ...[mix.calibrationShares[3], mix.recentShares[3]].map((x) => `${(100 * x).toFixed(1)}%`),
  ]);
  expect(cells.map((row) => row[3][0]).join('')).toBe('+−−−−');
  const moves = cells.map((row) => Number(row[3].slice(1)));
  expect(moves).toEqual(moves.toSorted((a, b) => b - a));
});

it('shows coverage falling over time, with small batches joined', async () => {
  await calibrate('falling');
  for (const batch of [rows.slice(0, 1), rows.slice(1, 200), worse(300), worse(2)])
    await send('falling', 'feedback', { rows: batch });
  await open('falling');
  const [recent, early, ...others] = await cellsOf('Coverage over time');
  expect([recent[1], early[1], others]).toEqual(['302', '200', []]);
  expect(parseFloat(early[2])).toBeGreaterThan(85);
  expect(parseFloat(recent[2])).toBeLessThan(75);
  await page.getByRole('img', { name: /against rows fed back/ }).waitFor();
  await shoot('monitor');
  await expectToFitAPhone();
});

it('marks the live version, promotes another and rolls back', async () => {
  await calibrate('staged');
  await calibrate('staged', { epsilon: 0.2, live: false });
  await open('staged');
  await liveBadge(1).waitFor();
  await button('Roll back from version 1').click();
  await see('No version was live before 1');

  await page.getByRole('radio', { name: 'Version 2' }).check();
  await button('Promote version 2').click();
  await liveBadge(2).waitFor();
  expect(await served('staged')).toBe(2);
  await button('Roll back from version 2').click();
  await liveBadge(1).waitFor();
  expect(await served('staged')).toBe(1);
});

it('adapts from feedback once there are rows enough, and leaves the new version to be promoted', async () => {
  await calibrate('adapted');
  await open('adapted');
  await see('needs at least 9 rows');
  expect(await button('Adapt from feedback').isDisabled()).toBe(true);
  for (const count of [300, 500]) await send('adapted', 'feedback', { rows: worse(count) });
  await button('Refresh').click();
  await see('Coverage is below the promise');
  const { feedback } = (await server.call('GET', '/v1/models/adapted/monitor')).body;
  await see(`on most of the ${feedback.usableRows} kept rows that were fed back after the alarm`);
  await button('Adapt from feedback').click();
  await see('Stored version 2');
  await page.getByRole('radio', { name: 'Version 2' }).waitFor();
  expect((await cellsOf('Versions'))[0][3]).toBe(String(windowWithin(0, feedback.usableRows).rows));
  expect(await served('adapted')).toBe(1);
});

it('goes back one version on a double click, however soon the first click is answered', async () => {
  for (let version = 1; version <= 3; version++) await calibrate('clicked');
  await open('clicked');
  await button('Roll back from version 3').click();
  await liveBadge(2).waitFor();
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await Promise.all([page.waitForResponse(/monitor/), button('Refresh').click()]);
  expect(requests.filter((url) => url.endsWith('rollback'))).toEqual([]);
  expect(await served('clicked')).toBe(2);
});

it('shows alarms in the list of models', async () => {
  for (const name of ['alarmed', 'calm']) await calibrate(name);
  await send('alarmed', 'feedback', { rows: worse(800) });
  await open('');
  const alarms = Object.fromEntries(await cellsOf('Models'));
  expect(alarms).toMatchObject({ alarmed: 'low coverage', calm: 'none' });
  await expectToFitAPhone();
  await shoot('alarms');
});
