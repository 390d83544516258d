import { calibrate, flat, readSpace } from '@hedgeset/public';
import { dataFile, dataRows } from '../support/data';
import { tableHead, tableRow } from './measure';

const percent = (share) => `${(100 * share).toFixed(1)}%`;

export async function run() {
  const hierarchy = await readSpace(dataFile('ecg/hierarchy.json'));
  const [rows, test] = [
    await dataRows('ecg/calibration.jsonl.gz'),
    await dataRows('ecg/test.jsonl.gz'),
  ];
  tableHead('Promise', 'm', 'Coverage', 'Classes a set', 'Recall', 'Precision');
  for (const multiLabel of ['recall', 'all']) {
    for (const maxNodes of [4, 8, null]) {
      const space = maxNodes ? hierarchy : flat(hierarchy.leaves);
      const model = await calibrate({
        space,
        rows,
        scoreType: 'independent',
        multiLabel,
        maxNodes,
      });
      const { coverage, meanSize, recall, precision } = await model.evaluate(test);
      tableRow(
        multiLabel,
        maxNodes ?? 'flat, no cap',
        percent(coverage),
        meanSize.toFixed(1),
        percent(recall),
        percent(precision),
      );
    }
  }
}
