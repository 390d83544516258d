import { calibrate, readSpace } from '@hedgeset/public';
import { collect, dataFile, dataRows } from '../support/data';
import { tableHead, tableRow } from './measure';

const SETTINGS = {
  'Readable, m = 4, ε 0.05': { rule: 'readable', maxNodes: 4, epsilon: 0.05 },
  'Price, m = 4, ε 0.05': { rule: 'price', maxNodes: 4, epsilon: 0.05 },
  'Readable, m = 1, ε 0.1': { rule: 'readable', maxNodes: 1, epsilon: 0.1 },
  '`climb`, ε 0.1': { method: 'climb', epsilon: 0.1 },
};

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const isPadded = ({ nodes }) => nodes.some(({ mass }) => mass < 0.025);

/** test/real-data/readable.spec.ts holds the targets. */
export async function run() {
  const space = await readSpace(dataFile('imagenet/hierarchy.json'));
  const rows = await dataRows('imagenet/resnet50-top5.calibration.jsonl.gz');
  const test = await dataRows('imagenet/resnet50-top5.test.jsonl.gz');
  tableHead(
    'Fitted',
    'Coverage',
    'Hardest fifth',
    'One class',
    'Padded',
    '"Anything"',
    'Nodes',
    'Median size',
    'Mean size',
  );
  for (const [name, options] of Object.entries(SETTINGS)) {
    const model = await calibrate({ space, rows, threads: 1, ...options });
    const result = await model.evaluate(test, { threads: 1 });
    const sets = await collect(model.predictAll(test, { threads: 1 }));
    const shares = [
      result.coverage,
      result.byDifficulty[0].coverage,
      result.singletonShare,
      sets.filter(isPadded).length / sets.length,
      result.anythingShare,
    ];
    tableRow(
      name,
      ...shares.map(percent),
      result.meanNodes.toFixed(2),
      result.medianSize,
      result.meanSize.toFixed(1),
    );
  }
}
