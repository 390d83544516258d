import { readFileSync } from 'node:fs';
import { calibrate, digits, readSpace } from '@hedgeset/public';
import { stepAt, UNIT } from '@hedgeset/solver';
import { scratch } from '../support/binary';
import { dataFile, dataRows, mnistNumbers } from '../support/data';
import { createExactSolver, createHighsSolver, scoreReader } from '../support/solvers';

const work = scratch();
afterAll(work.remove);

function calibrateAndEvaluate(space, [calibration, test], flags) {
  work.json(
    `calibrate --space ${dataFile(space)} --scores ${calibration} ${flags} --out model.json`,
  );
  return work.json(`evaluate --model model.json --scores ${test}`);
}

const splits = (name) => ['calibration', 'test'].map(name);
const matrices = (prefix) =>
  splits(
    (split) =>
      `${dataFile(`${prefix}${split}.scores.npy`)} --labels ${dataFile(`${prefix}${split}.labels.npy`)}`,
  );

it("derives exactly ImageNet's hierarchy from its class list", async () => {
  const expected = JSON.parse(readFileSync(dataFile('imagenet/hierarchy.json'), 'utf8'));
  const { leaves, edges, names } = await readSpace(`wordnet:${dataFile('imagenet/synsets.txt')}`);
  expect({ leaves, names, edges: edges.toSorted() }).toEqual({
    ...expected,
    edges: expected.edges.toSorted(),
  });
});

it('covers ImageNet, with price sets a tenth the size of mass sets', () => {
  const files = splits((split) => dataFile(`imagenet/resnet50-top5.${split}.jsonl.gz`));
  const [price, mass] = ['price', 'mass'].map((rule) =>
    calibrateAndEvaluate(
      'imagenet/hierarchy.json',
      files,
      `--epsilon 0.1 --delta 0.01 --max-nodes 4 --rule ${rule} --fit none`,
    ),
  );
  expect(Math.min(price.coverage, mass.coverage)).toBeGreaterThanOrEqual(0.895);
  expect(price.meanSize).toBeLessThanOrEqual(mass.meanSize / 10);
});

it('fits the top five of ImageNet to at most 17 classes at 95%', () => {
  const files = splits((split) => dataFile(`imagenet/resnet50-top5.${split}.jsonl.gz`));
  const { coverage, meanSize } = calibrateAndEvaluate(
    'imagenet/hierarchy.json',
    files,
    '--epsilon 0.05',
  );
  expect(coverage).toBeGreaterThanOrEqual(0.945);
  expect(meanSize).toBeLessThanOrEqual(17);
});

it('fits the logits of CIFAR-100, for at most 3.7 classes', () => {
  const files = matrices('cifar100/logits.');
  const { coverage, meanSize } = calibrateAndEvaluate(
    'cifar100/hierarchy.json',
    files,
    '--score-type logits',
  );
  expect(coverage).toBeGreaterThanOrEqual(0.89);
  expect(meanSize).toBeLessThanOrEqual(3.7);
});

it('answers at least 49% of ImageNet with one class, at 95%', () => {
  const files = splits((split) => dataFile(`imagenet/resnet50-top5.${split}.jsonl.gz`));
  const flags = '--max-size 1 --epsilon 0.05 --delta 0.01';
  const { coverage, answeredShare } = calibrateAndEvaluate('imagenet/hierarchy.json', files, flags);
  expect(coverage).toBeGreaterThanOrEqual(0.95);
  expect(answeredShare).toBeGreaterThanOrEqual(0.49);
});

describe.each(['price', 'mass'])('the %s rule', (rule) => {
  it.each([
    ['cifar100/', 'logits.', 'logits'],
    ['goemotions/', '', 'probabilities'],
    ['imagenet/', 'mobilenet.', 'probabilities'],
  ])('covers %s%s', (folder, prefix, type) => {
    const flags = `--delta 0.01 --rule ${rule} --score-type ${type}`;
    expect(
      calibrateAndEvaluate(`${folder}hierarchy.json`, matrices(folder + prefix), flags).coverage,
    ).toBeGreaterThanOrEqual(0.895);
  });

  it.each([2, 3])('covers numbers of %i MNIST digits', async (length) => {
    const numbers = await mnistNumbers(length);
    const [rows, test] = [0, 1].map((half) => numbers.filter((_, i) => i % 2 === half));
    const model = await calibrate({
      space: digits(length),
      rows,
      rule,
      epsilon: 0.01,
      delta: 0.01,
    });
    const { coverage, meanSize } = await model.evaluate(test);
    expect(coverage).toBeGreaterThanOrEqual(0.99);
    expect(meanSize).toBeLessThan(10 ** length / 10);
  });

  it.each([1, 2, 4, 8])("equals HiGHS on ImageNet's DAG at m = %i", async (maxNodes) => {
    const space = await readSpace(dataFile('imagenet/hierarchy.json'));
    const options = { rule, maxNodes, allowEmpty: false };
    const solvers = [
      createExactSolver(space, options),
      await createHighsSolver(space, options, false),
    ];
    const reader = scoreReader(space, 'probabilities');
    // Rows that the model is sure of would agree trivially.
    const unsure = async (file) =>
      (await dataRows(file, undefined, 600)).filter(
        ({ scores }) => Math.max(...Object.values(scores)) < 0.5,
      );
    const rows = [
      ...(await unsure('imagenet/resnet50-top5.test.jsonl.gz')).slice(maxNodes, maxNodes + 2),
      ...(await unsure('imagenet/mobilenet.test.scores.npy')).slice(maxNodes, maxNodes + 2),
    ];
    for (const [index, { scores }] of rows.entries()) {
      for (const threshold of rule === 'mass' ? [0.7] : [0.003, index < 2 ? 0.0005 : 0.00003]) {
        const [ours, theirs] = solvers.map((solver) => {
          solver.load(reader.read(scores));
          return solver.solve(stepAt(rule, threshold));
        });
        expect([ours.size, ours.nodes.length]).toEqual([theirs.size, theirs.nodes.length]);
        expect(ours.mass / UNIT).toBeCloseTo(theirs.mass / UNIT, 8);
      }
    }
  });
});
