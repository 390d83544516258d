import { scratch } from '../support/binary';
import { range } from '../support/random-spaces';
import { calibrateOn, jobWhen, serverIn } from '../support/server';

const data = scratch();
const server = serverIn(data.folder);
afterAll(data.remove);

it('adapts to the traffic of 300 classes by wcp, which the refusal offers', async () => {
  const leaves = range(300).map((k) => `c${k}`);
  const rowOf = (k, i) => ({
    scores: { [leaves[k]]: 0.6 + (i % 7) / 25, [leaves[(k + 1) % 300]]: 0.1 },
    label: leaves[i % 11 === 0 ? (k + 1) % 300 : k],
  });
  const rows = range(3000).map((i) => rowOf(i % 300, i));
  await calibrateOn(server, 'many', { space: { kind: 'flat', leaves }, rows, fit: 'none' });
  const post = async (route, body) =>
    (await server.call('POST', `/v1/models/many/${route}`, body)).body;
  const traffic = range(900).map((i) => rowOf(i % 10 === 0 ? 7 : i % 100, i));
  await post('predict', { rows: traffic });

  const refused = await jobWhen(server, (await post('adapt', {})).id);
  expect(JSON.stringify(refused)).toContain('wcp, which takes any number of classes');
  const { result } = await jobWhen(server, (await post('adapt', { shiftMethod: 'wcp' })).id);
  expect(result.guarantee.kind).toBe('none');
  const { moved } = await post('evaluate', { rows: traffic });
  expect(moved.classes[0]).toMatchObject({ id: 'c7', target: expect.closeTo(0.11, 1) });
  const { mixWeights } = (await server.call('GET', '/v1/models/many/file')).body;
  expect(mixWeights[7]).toBeGreaterThan(10 * mixWeights[200]);
});
