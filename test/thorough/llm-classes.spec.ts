import { jsonLines, scratch } from '../support/binary';
import { calibrateOn, formOf, startServer } from '../support/server';

const work = scratch();
afterAll(() => work.remove());

const pets = ['pug', 'collie', 'cat'];
const rows = Array.from({ length: 90 }, (_, i) => ({
  samples: [`A ${pets[i % 3]}.`, i % 3 < 2 ? 'dog' : 'CAT', 'a lion'],
  label: pets[i % 3],
}));
const paths = 'pet > dog > pug\npet > dog > collie\npet > cat\n';

it("calibrates on an LLM's answers, by a hierarchy that has no column order", () => {
  work.write('rows.jsonl', jsonLines(rows));
  work.write('pets.txt', paths);
  const { forecast, warnings } = work.json(
    'calibrate --scores rows.jsonl --space pets.txt --out model.json',
  );
  expect(forecast.unmatchedShare).toBeCloseTo(1 / 3);
  expect(warnings).toEqual([
    expect.stringContaining('not fitted'),
    expect.stringContaining('"a lion"'),
  ]);
  const { stdout, stderr } = work.run('evaluate --model model.json --scores rows.jsonl');
  expect(stdout).toMatch(/Unmatched answers +33\.3%/);
  expect(stderr).toContain('"a lion"');
});

it('reads them in the service and the explorer', async () => {
  const server = await startServer(['--data', work.path('data')]);
  const form = () => formOf({ scores: jsonLines(rows), space: paths });
  try {
    const job = await calibrateOn(server, 'pets', form());
    expect(job.result.forecast.unmatchedShare).toBeCloseTo(1 / 3);
    const { body } = await server.call('POST', '/v1/models/pets/predict', {
      rows: [{ samples: ['Pug!', 'dog', null] }, { samples: ['a lion'] }],
    });
    expect(body.sets).toMatchObject([{ nodes: [{ name: 'pug' }] }, { noEvidence: true }]);
    const explored = await server.call('POST', '/explorer/explore', form());
    const { result } = JSON.parse(explored.body.trim().split('\n').at(-1));
    expect(result.warnings).toContainEqual(expect.stringContaining('"a lion"'));
  } finally {
    await server.stop();
  }
});
