import { jsonLines, scratch } from '../support/binary';

const work = scratch();
afterAll(() => work.remove());

it("calibrates on an LLM's answers, by a hierarchy that has no column order", () => {
  const pets = ['pug', 'collie', 'cat'];
  const rows = Array.from({ length: 90 }, (_, i) => ({
    samples: [`A ${pets[i % 3]}.`, i % 3 < 2 ? 'dog' : 'CAT', 'a lion'],
    label: pets[i % 3],
  }));
  work.write('rows.jsonl', jsonLines(rows));
  work.write('pets.txt', 'pet > dog > pug\npet > dog > collie\npet > cat\n');
  const { forecast, warnings } = work.json(
    'calibrate --scores rows.jsonl --space pets.txt --out model.json',
  );
  expect(forecast.unmatchedShare).toBeCloseTo(1 / 3);
  expect(warnings).toEqual([expect.stringContaining('"a lion"')]);
  const { stdout, stderr } = work.run('evaluate --model model.json --scores rows.jsonl');
  expect(stdout).toMatch(/Unmatched answers +33\.3%/);
  expect(stderr).toContain('"a lion"');
});
