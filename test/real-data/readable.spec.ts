import { calibrate, readSpace } from '@hedgeset/public';
import { collect, dataFile, dataRows } from '../support/data';

const rowsOf = (split) => dataRows(`imagenet/resnet50-top5.${split}.jsonl.gz`);

async function onImageNet(options) {
  const space = await readSpace(dataFile('imagenet/hierarchy.json'));
  const model = await calibrate({ space, rows: await rowsOf('calibration'), ...options });
  const test = await rowsOf('test');
  return { model, test, ...(await model.evaluate(test)) };
}

it('names one ImageNet class often at 95%, pads few sets, and covers hard rows', async () => {
  const { model, test, ...result } = await onImageNet({
    rule: 'readable',
    maxNodes: 4,
    epsilon: 0.05,
  });
  // Three standard errors of calibrating and measuring, each on its own rows.
  expect(result.coverage).toBeGreaterThanOrEqual(0.943);
  expect(result.singletonShare).toBeGreaterThanOrEqual(0.42);
  expect(result.byDifficulty[0].coverage).toBeGreaterThanOrEqual(0.93);
  expect(result.anythingShare).toBeLessThanOrEqual(0.1);
  const sets = await collect(model.predictAll(test));
  const padded = sets.filter(({ nodes }) => nodes.some(({ mass }) => mass < 0.025));
  expect(padded.length / sets.length).toBeLessThanOrEqual(0.03);
});

it('names one class more often than climbing does, with one node at 90%', async () => {
  const readable = await onImageNet({ rule: 'readable', maxNodes: 1, epsilon: 0.1 });
  const climb = await onImageNet({ method: 'climb', epsilon: 0.1 });
  expect(Math.min(readable.coverage, climb.coverage)).toBeGreaterThanOrEqual(0.891);
  expect(readable.singletonShare).toBeGreaterThanOrEqual(0.66);
  expect(readable.singletonShare).toBeGreaterThan(climb.singletonShare);
});
