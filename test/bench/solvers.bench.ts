import { digits, readSpace, years } from '@hedgeset/core';
import { classesOf } from '@hedgeset/kinds';
import { denseScores, stepAt, UNIT } from '@hedgeset/solver';
import { dataFile, dataRows, mnistNumbers } from '../support/data';
import { createExactSolver, scoreReader } from '../support/solvers';
import { check, duration, mean, median, secondsEach, tableHead, tableRow, times } from './measure';
import { medianHighsSeconds, TAU } from './paper-program';

const ROWS = 15;
const WARM_UP_ROWS = 300;

/** Per-year scores for 1970 to 2020: a Laplace kernel on each sampled answer. */
async function yearRows() {
  const questions = await dataRows('years/mistral.calibration.jsonl');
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

/** The price at which the sets' mean mass is tau, so that both rules do comparable work. */
function matchingPriceStep(solver, rows) {
  let [low, high] = [1, UNIT];
  while (high > 1.01 * low + 1) {
    const step = Math.round(Math.sqrt(low * high));
    if (mean(rows.map((scores) => solveRow(solver, scores, step).mass)) >= TAU * UNIT) low = step;
    else high = step;
  }
  return low;
}

function timeRule(space, rows, rule, maxNodes) {
  const solver = createExactSolver(space, { rule, maxNodes, allowEmpty: false });
  const step = rule === 'mass' ? stepAt('mass', TAU) : matchingPriceStep(solver, rows);
  for (const scores of rows) solveRow(solver, scores, step);
  const seconds = rows
    .slice(0, ROWS)
    .map((scores) => secondsEach(() => solveRow(solver, scores, step)));
  return { median: median(seconds), mean: mean(seconds) };
}

/** One pass over a score for every class: the least that any solver of dense rows must do. */
function floorSeconds(space, scores) {
  const values = denseScores(scores, classesOf(space).count);
  let sink = 0;
  const pass = () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += values[i];
    sink += sum;
  };
  secondsEach(pass);
  const seconds = secondsEach(pass);
  return sink > 0 ? seconds : NaN;
}

export async function run() {
  const imagenet = await readSpace(dataFile('imagenet/hierarchy.json'));
  const domains = [
    ['ImageNet, ResNet-50 top-5', imagenet, await dataRows('imagenet/resnet50-top5.test.jsonl.gz')],
    ['ImageNet, MobileNetV2', imagenet, await dataRows('imagenet/mobilenet.test.scores.npy')],
    ['3 digits', digits(3), await mnistNumbers(3)],
    ['51 years', years(1970, 2020), await yearRows()],
  ];
  const least = { price: Infinity, mass: Infinity };
  tableHead(
    'Rows',
    'm',
    'HiGHS',
    'Price',
    'Faster',
    'Of floor',
    'Mass',
    'Faster',
    'Of floor',
    'Mass, mean',
  );
  for (const [name, space, raw] of domains) {
    const reader = scoreReader(space, 'probabilities');
    const rows = raw.slice(0, WARM_UP_ROWS).map(({ scores }) => reader.read(scores));
    const floor = floorSeconds(space, rows[0]);
    for (const maxNodes of [1, 2, 4, 8]) {
      const highs = await medianHighsSeconds(space, rows.slice(0, ROWS), maxNodes);
      const timed = {
        price: timeRule(space, rows, 'price', maxNodes),
        mass: timeRule(space, rows, 'mass', maxNodes),
      };
      const cells = Object.entries(timed).flatMap(([rule, { median: seconds }]) => {
        least[rule] = Math.min(least[rule], highs / seconds);
        return [duration(seconds), times(highs / seconds), times(seconds / floor)];
      });
      tableRow(name, maxNodes, duration(highs), ...cells, duration(timed.mass.mean));
    }
  }
  check(
    `the price rule is at least 3,000× faster everywhere (least: ${times(least.price)})`,
    least.price >= 3000,
  );
  check(
    `the mass rule is at least 300× faster everywhere (least: ${times(least.mass)})`,
    least.mass >= 300,
  );
}
