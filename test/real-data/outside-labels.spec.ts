import { calibrate, readSpace } from '@hedgeset/public';
import { dataFile, dataRows } from '../support/data';

it("keeps the promise over all of CLINC's answered rows, with those out of scope mixed in", async () => {
  const space = await readSpace(dataFile('clinc/hierarchy.json'));
  const outside = (await dataRows('clinc/out-of-scope.scores.npy')).map(({ scores }) => ({
    scores,
    label: 150,
  }));
  const [calibration, test] = await Promise.all(
    ['calibration', 'test'].map(async (split, half) => [
      ...outside.filter((_, row) => row % 2 === half),
      ...(await dataRows(`clinc/${split}.scores.npy`, `clinc/${split}.labels.npy`)),
    ]),
  );
  const evaluated = async (rows) => {
    const options = { epsilon: 0.05, maxSize: 1, outsideLabels: 'miss', threads: 1 } as const;
    return (await calibrate({ space, rows, ...options })).evaluate(test, { threads: 1 });
  };
  const mixed = await evaluated(calibration);
  const inScope = await evaluated(calibration.filter(({ label }) => label !== 150));
  expect(mixed.coverage).toBeGreaterThanOrEqual(0.95);
  expect(mixed.answeredShare).toBeGreaterThan(0.5);
  expect(inScope.coverage).toBeLessThan(mixed.coverage - 0.01);
});
