import { calibrate, flat, readSpace } from '@hedgeset/public';
import { dataFile, dataRows } from '../support/data';

it.each([
  ['recall', 8, 6.3],
  ['all', 8, 17],
  ['recall', null, 6.3],
])(
  'holds %s of the statements on an ECG with %s nodes, in at most %d classes',
  async (multiLabel, maxNodes, most) => {
    const hierarchy = await readSpace(dataFile('ecg/hierarchy.json'));
    const space = maxNodes ? hierarchy : flat(hierarchy.leaves);
    const rows = await dataRows('ecg/calibration.jsonl.gz');
    const model = await calibrate({ space, rows, scoreType: 'independent', multiLabel, maxNodes });
    const { coverage, meanSize } = await model.evaluate(await dataRows('ecg/test.jsonl.gz'));
    expect(coverage).toBeGreaterThanOrEqual(0.89);
    expect(meanSize).toBeLessThanOrEqual(most);
  },
);
