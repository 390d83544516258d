import { calibrate, flat, readSpace } from '@hedgeset/public';
import { seededRandom, shuffled, sum } from '@hedgeset/stats';
import { dataFile, dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { checkFigure } from './measure';

const percent = (share) => `${(100 * share).toFixed(1)}%`;

export async function run() {
  const space = await readSpace(dataFile('imagenet/hierarchy.json'));
  const [rows, test] = await Promise.all(
    ['calibration', 'test'].map((split) => dataRows(`imagenet/resnet50-top5.${split}.jsonl.gz`)),
  );
  const measure = async (options) => {
    const model = await calibrate({ space, rows, ...options });
    const result = await model.evaluate(test);
    return {
      model,
      ...result,
      shown: `${result.meanSize.toFixed(2)} classes, ${percent(result.coverage)} covered`,
    };
  };

  for (const [epsilon, most, leastCoverage] of [
    [0.05, 17, 0.945],
    [0.02, 80, 0.975],
  ]) {
    const [fitted, plain] = [await measure({ epsilon }), await measure({ epsilon, fit: 'none' })];
    const bytes = JSON.stringify(fitted.model).length;
    checkFigure(
      `at most ${most} classes at epsilon ${epsilon}, from a file under 2 MB`,
      fitted.meanSize <= most && fitted.coverage >= leastCoverage && bytes < 2e6,
      `${fitted.shown}, ${Math.round(bytes / 1000)} kB; unfitted ${plain.shown}`,
    );
  }

  for (const maxSize of [1, 5, 20]) {
    const { answeredShare, shown } = await measure({ maxSize, epsilon: 0.05, delta: 0.01 });
    checkFigure(
      `within ${maxSize}, at least 49% are answered`,
      answeredShare >= 0.49,
      `${percent(answeredShare)}; ${shown}`,
    );
  }
  await multipleChoice();

  const banded = await measure({ conditional: 'difficulty' });
  const topOf = ({ scores }) => Math.max(...Object.values(scores));
  const tenth = await banded.model.evaluate(
    test.toSorted((a, b) => topOf(a) - topOf(b)).slice(0, test.length / 10),
  );
  const fifths = banded.byDifficulty.map(({ coverage }) => coverage);
  checkFigure(
    'by difficulty, each fifth has 88.5% and the hardest tenth 86%, with at most 32 classes',
    Math.min(...fifths) >= 0.885 && tenth.coverage >= 0.86 && banded.meanSize <= 32,
    `${fifths.map(percent).join(', ')}; tenth ${percent(tenth.coverage)}; ${banded.shown}`,
  );

  const settings = {
    price: {},
    'price, by difficulty': { conditional: 'difficulty' },
    LAC: { method: 'lac' },
    'LAC, by difficulty': { method: 'lac', conditional: 'difficulty' },
    'randomised APS': { method: 'randomised-aps' },
    mass: { rule: 'mass' },
  };
  for (const [name, options] of Object.entries(settings)) {
    for (const fit of ['none', 'auto']) {
      const { shown, byDifficulty, model } =
        name === 'price, by difficulty' && fit === 'auto'
          ? banded
          : await measure({ ...options, fit });
      const how = model.toJSON().lists ? 'fitted' : 'unfitted';
      console.log(`${name}, ${how}: ${shown}; hardest fifth ${percent(byDifficulty[0].coverage)}`);
    }
  }
}

async function multipleChoice() {
  const all = await dataRows('choices/mmlu-gpt4o-mini.jsonl.gz');
  const results = [];
  for (const seed of range(10)) {
    const order = shuffled(all, seededRandom(seed));
    const options = { space: flat([...'ABCD']), maxSize: 1, epsilon: 0.05, delta: 0.1, threads: 1 };
    const model = await calibrate({ ...options, rows: order.slice(0, 7000) });
    results.push(await model.evaluate(order.slice(7000), { threads: 1 }));
  }
  const mean = (field) => sum(results.map((result) => result[field])) / results.length;
  checkFigure(
    'at least 45% of MMLU is answered',
    mean('answeredShare') >= 0.45,
    `${percent(mean('answeredShare'))}, ${percent(mean('coverage'))} covered`,
  );
}
