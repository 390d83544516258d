import {
  confusionOf,
  credibleCells,
  drawRows,
  estimatePriors,
  ESTIMATORS,
  fitScaling,
  jointCells,
  posteriorOf,
  priorFor,
  rescale,
  SCALINGS,
  withRegion,
} from '@hedgeset/label-shift';
import { argmax, klDivergence, seededRandom, shuffled, uniform } from '@hedgeset/stats';
import { dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { DATA_SETS } from '../support/real-pools';
import { mean, median, tableHead, tableRow } from './measure';
import { scoreReader } from '../support/solvers';

const PROTOCOLS = {
  'tweak-one': { kind: 'tweak-one', column: 3, share: 0.4 },
  Dirichlet: { kind: 'dirichlet', alpha: 1 },
  'long tail': { kind: 'long-tail', ratio: 100 },
};
const SPLITS = 3;
const TARGETS_A_SPLIT = 3;
const TARGET_ROWS = 3000;
/** Keeps the divergence finite where an estimator clips a share to 0. */
const LEAST_SHARE = 1e-6;

async function load(name) {
  const { space, rows, scoreType = 'probabilities' } = await DATA_SETS[name]();
  const reader = scoreReader(space, scoreType);
  const votes = name === 'cifar10' ? await dataRows('cifar10/thirteen-models.predictions.npy') : [];
  const pool = rows.map(({ scores, label }, i) => ({
    scores: reader.read(scores).values,
    label,
    votes: votes[i]?.scores ?? [],
  }));
  return { classes: space.leaves, pool };
}

const labelsOf = (rows) => rows.map(({ label }) => label);
const draw = (rows, prior, count, random) =>
  drawRows(labelsOf(rows), prior, count, random).map((i) => rows[i]);
const ensembleOf = (source, target) =>
  range(source[0].votes.length).map((g) => ({
    source: source.map((r) => r.votes[g]),
    target: target.map((r) => r.votes[g]),
  }));

/** Medians of the weights' mean squared error and of KL(true, estimated), over disjoint halves. */
function measure({ classes, pool }, scaling, variants) {
  const errors = variants.map(() => Object.keys(PROTOCOLS).map(() => []));
  for (const split of range(SPLITS)) {
    const random = seededRandom(split);
    const order = shuffled(pool, random);
    const labels = labelsOf(order.slice(0, 5000));
    const rescaling = fitScaling(
      scaling,
      order.slice(0, 5000).map((row) => row.scores),
      labels,
    );
    const scaled = order.map((row) => ({ ...row, scores: rescale(row.scores, rescaling) }));
    const [sourceRows, others] = [scaled.slice(0, 5000), scaled.slice(5000)];
    const source = { classes, labels, scores: sourceRows.map((row) => row.scores) };
    Object.values(PROTOCOLS).forEach((protocol, p) => {
      for (let repeat = 0; repeat < TARGETS_A_SPLIT; repeat++) {
        const prior = priorFor(protocol, classes.length, random);
        const target = draw(others, prior, TARGET_ROWS, random);
        variants.forEach(([method, options], v) => {
          const { targetPrior } = estimatePriors(
            method,
            source,
            target.map((row) => row.scores),
            { ...options, ensemble: ensembleOf(sourceRows, target) },
          );
          const squares = prior.map((share, k) => ((targetPrior[k] - share) * classes.length) ** 2);
          errors[v][p].push([
            mean(squares),
            klDivergence(
              prior,
              targetPrior.map((share) => Math.max(share, LEAST_SHARE)),
            ),
          ]);
        });
      }
    });
  }
  const cell = (runs) =>
    [0, 1].map((i) => median(runs.map((run) => run[i])).toPrecision(2)).join(' / ');
  return errors.map((byProtocol) => byProtocol.map(cell));
}

async function intervalCoverage({ classes, pool }) {
  const source = uniform(classes.length);
  const prior = priorFor(PROTOCOLS['tweak-one'], classes.length);
  const results = { 'Clopper–Pearson': [], 'Empirical Bayes': [] };
  for (const seed of range(100)) {
    const random = seededRandom(seed);
    const [from, to] = [draw(pool, source, 5000, random), draw(pool, prior, 5000, random)];
    const predicted = (rows) => rows.map(({ scores }) => argmax(scores));
    const own = confusionOf(classes, labelsOf(from), {
      source: predicted(from),
      target: predicted(to),
    });
    const others = ensembleOf(from, to).map((predictions) =>
      confusionOf(classes, labelsOf(from), predictions),
    );
    const cells = [jointCells(own, 0.05), credibleCells(posteriorOf(own, others), 0.05)];
    for (const [i, runs] of Object.values(results).entries()) {
      const boxes = await Promise.all(
        ['lp', 'elimination'].map((method) => withRegion(cells[i], method, ({ box }) => box)),
      );
      const holds = prior.every(
        (share, k) =>
          boxes[0].lower[k] <= share / source[k] && share / source[k] <= boxes[0].upper[k],
      );
      runs.push([
        Number(holds),
        ...boxes.map(({ lower, upper }) => mean(upper.map((high, k) => high - lower[k]))),
      ]);
    }
  }
  tableHead('Cells, nominal 95%', 'All weights held', 'Mean width, lp', 'Mean width, elimination');
  for (const [name, runs] of Object.entries(results))
    tableRow(name, ...[0, 1, 2].map((i) => mean(runs.map((run) => run[i])).toFixed(2)));
}

export async function run() {
  const dataSets = [await load('cifar10'), await load('cifar100')];
  const head = ['CIFAR-10', 'CIFAR-100'].flatMap((name) =>
    Object.keys(PROTOCOLS).map((protocol) => `${name} ${protocol}`),
  );
  const rowsFor = (scaling, variants) => {
    const measured = dataSets.map((data) => measure(data, scaling, variants));
    return variants.map(([method, options], v) => [
      [method, ...Object.values(options)].join(', '),
      scaling,
      ...measured.flatMap((cells) => cells[v]),
    ]);
  };
  tableHead('Estimator', 'Scaling', ...head);
  const tuning = [
    ...[10, 100, 1000, 10_000].map((concentration) => ['fmapls', { concentration }]),
    ...[10, 30, 100, 300].map((concentration) => ['online-fmapls', { concentration }]),
  ];
  for (const row of rowsFor('bcts', tuning)) tableRow(...row);
  tableHead('Estimator', 'Scaling', ...head);
  const variants = [
    ...ESTIMATORS.map((method) => [method, {}]),
    ['fmapls', { alphaUpdate: 'gradient' }],
  ];
  const rows = SCALINGS.flatMap((scaling) => rowsFor(scaling, variants));
  for (const row of rows.sort((a, b) => a[0].localeCompare(b[0]))) tableRow(...row);
  await intervalCoverage(dataSets[0]);
}
