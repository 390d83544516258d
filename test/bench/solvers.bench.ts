import { digits, readSpace, years } from '@hedgeset/public';
import { stepAt, UNIT } from '@hedgeset/solver';
import { dataFile, dataRows, mnistNumbers } from '../support/data';
import { range } from '../support/random-spaces';
import { createExactSolver, scoreReader } from '../support/solvers';
import {
  checkFigure,
  duration,
  mean,
  median,
  secondsOnce,
  tableHead,
  tableRow,
  times,
} from './measure';
import { meanHighsSeconds, TAU } from './paper-program';

const ROWS = 1000;
const HIGHS_ROWS = 20;
const PASSES = 5;
const TARGETS = { price: 10_000, mass: 1500, readable: 1500 };

const bothSplits = async (name) => [
  ...(await dataRows(name.replace('*', 'test'))),
  ...(await dataRows(name.replace('*', 'calibration'))),
];

/** Per-year scores for 1970 to 2020: a Laplace kernel on each sampled answer. */
async function yearRows() {
  const questions = await bothSplits('years/mistral.*.jsonl');
  return questions
    .filter(({ label }) => label >= 1970 && label <= 2020)
    .map(({ samples }) => {
      const answers = samples.flatMap((text) => /\d{4}/.exec(text) ?? []).map(Number);
      const weights = Array.from({ length: 51 }, (_, i) =>
        answers.reduce((sum, answer) => sum + Math.exp(-Math.abs(1970 + i - answer) / 2), 0.01),
      );
      const total = weights.reduce((sum, weight) => sum + weight);
      return { scores: weights.map((weight) => weight / total) };
    });
}

function solveRow(solver, scores, step) {
  solver.load(scores);
  return solver.solve(step);
}

/** The price at which the sets' mean mass is tau, so that all the rules do comparable work. */
function matchingPriceStep(solver, rows) {
  let [low, high] = [1, UNIT];
  while (high > 1.01 * low + 1) {
    const step = Math.round(Math.sqrt(low * high));
    if (mean(rows.map((scores) => solveRow(solver, scores, step).mass)) >= TAU * UNIT) low = step;
    else high = step;
  }
  return low;
}

/** Each pass goes through all the rows in turn, so none is solved from a warm cache of its own. */
function timeRule(space, rows, rule, maxNodes) {
  const solver = createExactSolver(space, { rule, maxNodes, allowEmpty: false });
  const step = rule === 'mass' ? stepAt('mass', TAU) : matchingPriceStep(solver, rows);
  const pass = () => rows.map((scores) => secondsOnce(() => solveRow(solver, scores, step)));
  pass();
  const passes = range(PASSES).map(pass);
  const byRow = rows.map((_, row) => median(passes.map((seconds) => seconds[row])));
  return {
    mean: median(passes.map(mean)),
    slow: byRow.sort((a, b) => a - b)[Math.ceil(0.99 * rows.length) - 1],
  };
}

export async function run() {
  const imagenet = await readSpace(dataFile('imagenet/hierarchy.json'));
  const domains = [
    ['ImageNet, ResNet-50 top-5', imagenet, await dataRows('imagenet/resnet50-top5.test.jsonl.gz')],
    ['ImageNet, MobileNetV2', imagenet, await bothSplits('imagenet/mobilenet.*.scores.npy')],
    ['3 digits', digits(3), await mnistNumbers(3)],
    ['51 years', years(1970, 2020), await yearRows()],
  ];
  const least = { price: Infinity, mass: Infinity, readable: Infinity };
  tableHead(
    'Rows',
    'm',
    'HiGHS',
    'Price',
    '99%',
    'Faster',
    'Mass',
    '99%',
    'Faster',
    'Readable',
    '99%',
    'Faster',
  );
  for (const [name, space, raw] of domains) {
    const reader = scoreReader(space, 'probabilities');
    const rows = raw.slice(0, ROWS).map(({ scores }) => reader.read(scores));
    const sample = range(HIGHS_ROWS).map((i) => rows[Math.floor((i * rows.length) / HIGHS_ROWS)]);
    for (const maxNodes of [1, 2, 4, 8]) {
      const highs = await meanHighsSeconds(space, sample, maxNodes);
      const cells = Object.keys(TARGETS).flatMap((rule) => {
        const timed = timeRule(space, rows, rule, maxNodes);
        least[rule] = Math.min(least[rule], highs / timed.mean);
        return [duration(timed.mean), duration(timed.slow), times(highs / timed.mean)];
      });
      tableRow(`${name} (${rows.length})`, maxNodes, duration(highs), ...cells);
    }
  }
  console.log();
  for (const [rule, target] of Object.entries(TARGETS))
    checkFigure(
      `the ${rule} rule's mean is at least ${times(target)} faster than HiGHS's everywhere`,
      least[rule] >= target,
      `least: ${times(least[rule])}`,
    );
}
