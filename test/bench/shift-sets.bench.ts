import { chernoffTest, lastPassingStep } from '@hedgeset/walk';
import { jointCells, priorFor, withRegion } from '@hedgeset/label-shift';
import { LAST_STEP } from '@hedgeset/solver';
import { range } from '../support/random-spaces';
import { FLAT_SETS, IMAGENET_CUT, realPool } from '../support/real-pools';
import { trial } from '../support/shift-trials';
import { mean, median, tableHead, tableRow } from './measure';

const TRIALS = 100;

/** The region test on Si et al.'s joint cells, for comparison with the conditional ones. */
function regionOnJointCells({ confusion, labels, spans }, { epsilon, delta }) {
  return withRegion(jointCells(confusion, delta / 2), 'lp', (region) => {
    const test = chernoffTest(region, Math.max(...region.box.upper), labels, {
      epsilon,
      delta: delta / 2,
    });
    return lastPassingStep(spans, test, LAST_STEP);
  });
}

/** A cell is the mean miss rate, the trials above epsilon, and the mean size at the median threshold. */
async function table(settings, methods) {
  tableHead('Setting', ...methods);
  for (const [name, pool, tweak, sizes, rates] of settings) {
    const prior = priorFor({ kind: 'tweak-one', ...tweak }, pool.classes.length);
    const steps = methods.map(() => []);
    for (const seed of range(TRIALS)) {
      const stepFor = trial(pool, prior, sizes, seed);
      for (const [i, method] of methods.entries()) {
        const ownRates = method.endsWith('wcp') ? { epsilon: rates.epsilon } : rates;
        const step =
          method === 'region, joint cells'
            ? regionOnJointCells(stepFor, rates)
            : stepFor(method, ownRates);
        steps[i].push(await step.catch((error) => (error.code ? 0 : Promise.reject(error))));
      }
    }
    const cells = steps.map((chosen) => {
      const misses = chosen.map((step) => pool.missRate(prior, step));
      const broken = misses.filter((rate) => rate > rates.epsilon).length;
      return `${(100 * mean(misses)).toFixed(1)}% (${broken}), ${pool.meanSize(prior, median(chosen)).toFixed(2)}`;
    });
    tableRow(name, ...cells);
  }
}

export async function run() {
  const cifar10 = await realPool('cifar10', FLAT_SETS);
  const cats = { column: 3, share: 0.4 };
  const large = [27_000, 20_000];
  await table(
    [
      ...[0.1, 0.05, 0.03].map((epsilon) => [
        `ε ${epsilon}`,
        cifar10,
        cats,
        large,
        { epsilon, delta: 5e-4 },
      ]),
      [
        'ε 0.05, 5,000 rows each, δ 0.01',
        cifar10,
        cats,
        [5000, 5000],
        { epsilon: 0.05, delta: 0.01 },
      ],
    ],
    [
      'none',
      'oracle',
      'region',
      'region, joint cells',
      'ps-w',
      'ps-c',
      'ps-r',
      'wcp',
      'robust-wcp',
    ],
  );

  const sets = (maxNodes, rule = 'price') => ({ rule, maxNodes, allowEmpty: false });
  const cifar100 = await realPool('cifar100', sets(4), 'depth:1');
  const people = { column: cifar100.classes.indexOf('people'), share: 0.4 };
  const rates = { epsilon: 0.1, delta: 0.01 };
  await table(
    [
      [
        'CIFAR-10 tree, m = 2, price, ε 0.03',
        await realPool('cifar10Tree', sets(2)),
        cats,
        large,
        { ...rates, epsilon: 0.03 },
      ],
      [
        'CIFAR-10 tree, m = 2, mass, ε 0.03',
        await realPool('cifar10Tree', sets(2, 'mass')),
        cats,
        large,
        { ...rates, epsilon: 0.03 },
      ],
      ['CIFAR-100, 20 superclasses, people at 40%', cifar100, people, large, rates],
      [
        'ImageNet, 9 groups, devices at 40%',
        await realPool('imagenet', sets(4), IMAGENET_CUT),
        cats,
        large,
        rates,
      ],
    ],
    ['none', 'oracle', 'region', 'ps-w', 'ps-c'],
  );
}
