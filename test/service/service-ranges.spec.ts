import { scratch } from '../support/binary';
import { calibrateOn, serverIn } from '../support/server';

const data = scratch();
const server = serverIn(data.folder);
afterAll(data.remove);

it.each([
  [
    'days',
    { space: 'dates:1900-01-01..2029-12-31', dateOrder: 'day-first' },
    (i) => ({ samples: [`4 July ${1900 + i}`], label: `04/07/${1900 + i}` }),
    ['03/04/1994', 'the 3rd of April, 1994'],
    { name: '3 April 1994', fromDate: '1994-04-03', toDate: '1994-04-03' },
  ],
  [
    'amounts',
    { space: 'numbers:0..1000000:0.01', decimalMark: 'comma' },
    (i) => ({ scores: i + 0.25, label: i + 0.25 }),
    ['1.000,50 €', 'one thousand and a half'],
    { name: '1.000,50', from: 1000.5, to: 1000.5 },
  ],
])('serves %s, and takes feedback on them', async (name, options, rowOf, samples, node) => {
  const rows = Array.from({ length: 100 }, (_, i) => rowOf(i));
  await calibrateOn(server, name, { ...options, rows });
  const post = async (route, given) =>
    (await server.call('POST', `/v1/models/${name}/${route}`, { rows: given })).body;
  expect(await post('predict', [{ samples }])).toMatchObject({ sets: [{ nodes: [node] }] });
  expect((await post('predict', rows.slice(0, 1))).sets[0].size).toBe(1);
  expect(await post('feedback', rows)).toMatchObject({ feedback: { rows: 100, coverage: 1 } });
});
