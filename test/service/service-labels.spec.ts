import { scratch } from '../support/binary';
import { calibrateOn, jobWhen, serverIn } from '../support/server';

const data = scratch();
const server = serverIn(data.folder);
afterAll(data.remove);

it('counts inner and outside labels alike in feedback and when it adapts', async () => {
  const space = {
    leaves: ['cat', 'pug', 'collie'],
    edges: [
      ['dog', 'pug'],
      ['dog', 'collie'],
    ],
  };
  const cat = { scores: [0.9, 0.05, 0.05], label: 0 };
  const dog = { scores: [0.05, 0.05, 0.9], label: 'dog' };
  const unsure = { scores: [0.4, 0.3, 0.3], label: 3 };
  const often = (rows) => Array(100).fill(rows).flat();
  const options = { maxSize: 1, outsideLabels: 'miss' };
  await calibrateOn(server, 'pets', { space, rows: often([cat, cat, unsure]), ...options });
  const post = async (route, body) =>
    (await server.call('POST', `/v1/models/pets/${route}`, body)).body;

  const reply = await post('feedback', {
    rows: [...often([cat, dog, unsure]), { ...cat, label: -1 }],
  });
  expect(reply.feedback.coverage).toBe(200 / 201);
  expect(reply.warnings).toEqual([expect.stringContaining('inner node')]);

  const job = await post('adapt', { from: 'feedback', last: 301 });
  const { result } = await jobWhen(server, job.id);
  expect(result.guarantee.statement).toMatch(/inner node.*not in the space/);
  expect(result.forecast.answeredShare).toBeCloseTo(2 / 3, 1);
});
