import { calibrate } from '@hedgeset/public';
import { seededRandom, shuffled, sum } from '@hedgeset/stats';
import { collect } from './data';
import { range } from './random-spaces';
import { DATA_SETS } from './real-pools';

const ROWS_FOR_MASS = 500;
const mean = (values) => sum(values) / values.length;

/** An SVM's margins over NAICS, as raw scores under the price rule: means over re-splits into halves. */
export async function marginFigures(splits = 5) {
  const { rows: all, ...reading } = await DATA_SETS.naics();
  const half = all.length / 2;
  async function figure(claim, { rows = half, ...options }, valueOf, isMet) {
    const [values, coverages] = [[], []];
    for (const seed of range(splits)) {
      const order = shuffled(all, seededRandom(seed));
      const test = order.slice(half);
      const model = await calibrate({
        ...reading,
        ...options,
        rows: order.slice(0, rows),
        threads: 1,
      });
      const evaluation = await model.evaluate(test, { threads: 1 });
      values.push(await valueOf(evaluation, model, test));
      coverages.push(evaluation.coverage);
    }
    const [value, coverage, { epsilon }] = [mean(values), mean(coverages), options];
    const error = Math.sqrt((epsilon * (1 - epsilon) * (1 / rows + 1 / half)) / splits);
    return {
      claim,
      holds: isMet(value, coverage) && coverage >= 1 - epsilon - 3 * error,
      measured: `${value.toFixed(3)}, at coverage ${coverage.toFixed(3)}`,
    };
  }
  const sizeOf = ({ meanSize }) => meanSize;
  const massOf = async (_, model, test) =>
    mean(
      (await collect(model.predictAll(test.slice(0, ROWS_FOR_MASS), { threads: 1 }))).map(
        ({ mass }) => mass,
      ),
    );
  return [
    await figure('at most 36 classes at 95%', { epsilon: 0.05 }, sizeOf, (size) => size <= 36),
    await figure('at most 10.5 classes at 90%', { epsilon: 0.1 }, sizeOf, (size) => size <= 10.5),
    await figure(
      'at least 78% answered within 10 classes',
      { epsilon: 0.1, maxSize: 10 },
      ({ answeredShare }) => answeredShare,
      (share) => share >= 0.78,
    ),
    await figure(
      "from 300 rows, a set's mean mass is within 0.1 of its coverage",
      { epsilon: 0.1, rows: 300 },
      massOf,
      (mass, coverage) => Math.abs(mass - coverage) <= 0.1,
    ),
  ];
}
