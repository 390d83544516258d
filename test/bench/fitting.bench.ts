import { calibrate, readSpace } from '@hedgeset/public';
import { seededRandom, shuffled, sum } from '@hedgeset/stats';
import { dataFile, dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { DATA_SETS } from '../support/real-pools';
import { marginFigures } from '../support/margin-figures';
import { checkFigure } from './measure';

const MOST_TEST_ROWS = 5000;

async function mobilenet() {
  const split = (name) =>
    dataRows(`imagenet/mobilenet.${name}.scores.npy`, `imagenet/mobilenet.${name}.labels.npy`);
  return {
    space: await readSpace(dataFile('imagenet/hierarchy.json')),
    rows: [...(await split('calibration')), ...(await split('test'))],
  };
}

/** The default against `--fit none`, on the same re-splits. "All" is half of a data set, as in its own files. */
export async function run() {
  for (const { claim, holds, measured } of await marginFigures())
    checkFigure(`NAICS margins: ${claim}`, holds, measured);
  const { cifar10Tree, cifar100, goemotions, imagenet } = DATA_SETS;
  for (const [name, load] of Object.entries({
    cifar10Tree,
    cifar100,
    goemotions,
    mobilenet,
    imagenet,
  })) {
    const { rows: all, ...options } = await load();
    const half = Math.floor(all.length / 2);
    for (const count of [300, 3000, half].filter((each) => each <= half)) {
      const splits = count > 5000 ? 2 : name === 'imagenet' ? 5 : 10;
      const sizes = { auto: [], none: [] };
      let fitted = 0;
      for (const seed of range(splits)) {
        const order = shuffled(all, seededRandom(seed));
        for (const fit of ['auto', 'none']) {
          const model = await calibrate({
            ...options,
            rows: order.slice(0, count),
            fit,
            threads: 1,
          });
          const test = order.slice(half, half + MOST_TEST_ROWS);
          sizes[fit].push((await model.evaluate(test, { threads: 1 })).meanSize);
          fitted += Number(Boolean(model.toJSON().lists ?? model.toJSON().ranks));
        }
      }
      const [auto, none] = [sum(sizes.auto) / splits, sum(sizes.none) / splits];
      checkFigure(
        `${name}, ${count} rows: the default is at most 3% larger than no fit`,
        auto <= 1.03 * none,
        `${auto.toFixed(2)} against ${none.toFixed(2)}; fitted in ${fitted} of ${splits} splits`,
      );
    }
  }
}
