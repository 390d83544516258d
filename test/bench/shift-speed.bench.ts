import {
  drawRows,
  emStep,
  fitScaling,
  hardConfusion,
  jointCells,
  meanOf,
  mlls,
  priorFor,
  rescale,
  withLinearRegion,
} from '@hedgeset/label-shift';
import { seededRandom, uniform } from '@hedgeset/stats';
import { dataFile } from '../support/data';
import { DATA_SETS } from '../support/real-pools';
import {
  check,
  duration,
  measureCommand,
  median,
  secondsAwaiting,
  secondsOnce,
  times,
} from './measure';
import { scoreReader } from '../support/solvers';

/** How much sooner MLLS reaches the likelihood at which plain EM has no share left to raise. */
function speedUp(target, sourcePrior) {
  let step = emStep(target, sourcePrior, sourcePrior);
  const plain = secondsOnce(() => {
    while (step.growth.some((factor) => factor > 1 + 1e-8))
      step = emStep(target, sourcePrior, step.next);
  });
  let prior;
  const fast = secondsOnce(() => (prior = mlls(target, sourcePrior)));
  const { logLikelihood } = emStep(target, sourcePrior, prior);
  return logLikelihood >= step.logLikelihood - 1e-12 ? plain / fast : 0;
}

export async function run() {
  const { space, rows } = await DATA_SETS.cifar100();
  const reader = scoreReader(space, 'logits');
  const labels = rows.map(({ label }) => label);
  const raw = rows.map(({ scores }) => reader.read(scores).values);
  const rescaling = fitScaling('bcts', raw, labels);
  const scores = raw.map((row) => rescale(row, rescaling));
  const random = seededRandom(0);
  const draw = (prior, count) => drawRows(labels, prior, count, random);
  const targets = [1, 2, 3, 4, 5].map(() =>
    draw(priorFor({ kind: 'dirichlet', alpha: 1 }, 100, random), 5000).map((i) => scores[i]),
  );
  const gain = median(targets.map((target) => speedUp(target, meanOf(scores))));
  check(
    `MLLS reaches plain EM's likelihood at least 3× sooner at K = 100 (${times(gain)})`,
    gain >= 3,
  );

  const source = draw(uniform(100), 200_000);
  const sample = {
    classes: space.leaves,
    scores: source.map((i) => scores[i]),
    labels: source.map((i) => labels[i]),
  };
  const cells = jointCells(hardConfusion(sample, targets.flat()), 0.05);
  const cold = await secondsAwaiting(() => withLinearRegion(cells, () => {}, false));
  const warm = await secondsAwaiting(() => withLinearRegion(cells, () => {}));
  check(
    `warm weight programs beat cold ones at K = 100 (${duration(warm)}, ${times(cold / warm)})`,
    warm < cold,
  );

  const [from, to] = ['calibration', 'test'].map((split) =>
    dataFile(`imagenet/resnet50-top5.${split}.jsonl.gz`),
  );
  const { seconds, megabytes } = measureCommand([
    'shift',
    'estimate',
    '--space',
    dataFile('imagenet/hierarchy.json'),
    '--scores',
    from,
    '--target',
    to,
  ]);
  check(
    `BCTS with MLLS on ImageNet takes under 2 GB (${megabytes.toFixed(0)} MB, ${duration(seconds)})`,
    megabytes < 2000,
  );
}
