import { calibrate, simulateShift } from '@hedgeset/public';
import { range } from '../support/random-spaces';
import { DATA_SETS, IMAGENET_CUT } from '../support/real-pools';
import { mean, tableHead, tableRow } from './measure';

const VARIANTS = {
  'Raw scores': { scaling: 'none', priorCorrect: false },
  Scaled: { scaling: 'bcts', priorCorrect: false },
  'Scaled and corrected': { scaling: 'bcts', priorCorrect: true },
};

/** Source rows come from one half of a data set; target and test rows from the other. */
export async function run() {
  const tweak = (column, share) => ({ kind: 'tweak-one', column, share });
  tableHead('Setting (region, δ 0.01)', ...Object.keys(VARIANTS));
  for (const [name, dataSet, protocol, epsilon, shiftGroups, trials] of [
    ['CIFAR-10, cats at 40%, ε 0.05', 'cifar10', tweak(3, 0.4), 0.05, undefined, 5],
    [
      'CIFAR-10, Dirichlet 0.5, ε 0.05',
      'cifar10',
      { kind: 'dirichlet', alpha: 0.5 },
      0.05,
      undefined,
      5,
    ],
    ['CIFAR-10, no shift, ε 0.05', 'cifar10', tweak(3, 0.1), 0.05, undefined, 5],
    [
      'CIFAR-100 superclasses, Dirichlet 1, ε 0.2',
      'cifar100',
      { kind: 'dirichlet', alpha: 1 },
      0.2,
      'depth:1',
      3,
    ],
    ['GoEmotions sentiments, first at 60%, ε 0.2', 'goemotions', tweak(0, 0.6), 0.2, 'depth:1', 5],
    ['ImageNet groups, devices at 40%, ε 0.15', 'imagenet', tweak(3, 0.4), 0.15, IMAGENET_CUT, 1],
  ]) {
    const { rows, ...data } = await DATA_SETS[dataSet]();
    const results = Object.keys(VARIANTS).map(() => []);
    for (const seed of range(trials)) {
      const [source, others] = [0, 1].map((half) => rows.filter((_, i) => i % 2 === half));
      const { rows: drawn } = await simulateShift({
        ...data,
        rows: others,
        protocol,
        shiftGroups,
        count: 10_000,
        seed,
      });
      for (const [i, variant] of Object.values(VARIANTS).entries()) {
        const model = await calibrate({
          ...data,
          ...variant,
          rows: source,
          target: drawn.slice(5000),
          shiftGroups,
          epsilon,
          delta: 0.01,
          seed,
        });
        results[i].push(await model.evaluate(drawn.slice(0, 5000)));
      }
    }
    const summary = (runs) =>
      `${mean(runs.map((r) => r.meanSize)).toFixed(2)} at ${(100 * mean(runs.map((r) => r.coverage))).toFixed(1)}%`;
    tableRow(name, ...results.map(summary));
  }
}
