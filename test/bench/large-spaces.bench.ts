import { calibrate, digits } from '@hedgeset/core';
import { seededRandom } from '@hedgeset/stats';
import { mnistNumbers } from '../support/data';
import { evenTree, randomNouns, syntheticRows } from './large-spaces';
import { duration, secondsAwaiting, tableHead, tableRow } from './measure';

const LEAVES = 20_000;

export async function run() {
  const random = seededRandom(0);
  const tree = evenTree(LEAVES);
  const nouns = randomNouns(LEAVES, random);
  const numbers = await mnistNumbers(6);
  const cases = [
    ['6 digits, MNIST', digits(6), 'price', numbers],
    ['6 digits, MNIST', digits(6), 'mass', numbers],
    ['20,000-leaf tree, top-10', tree, 'price', syntheticRows(tree, 1000, 10, random)],
    ['20,000-leaf tree, every score', tree, 'price', syntheticRows(tree, 400, 0, random)],
    ['20,000-leaf tree, every score', tree, 'mass', syntheticRows(tree, 400, 0, random)],
    ['20,000 WordNet nouns, top-10', nouns, 'price', syntheticRows(nouns, 1000, 10, random)],
    ['20,000 WordNet nouns, every score', nouns, 'price', syntheticRows(nouns, 200, 0, random)],
  ];
  tableHead('Space and rows, m = 4', 'Rule', 'Calibration, a row', 'Prediction, a row', 'Coverage');
  for (const [name, space, rule, rows] of cases) {
    const half = Math.floor(rows.length / 2);
    let model, evaluation;
    const calibration = await secondsAwaiting(async () => {
      model = await calibrate({ space, rule, rows: rows.slice(0, half), fit: 'none', threads: 1 });
    });
    await model.predict(rows[0]);
    const prediction = await secondsAwaiting(async () => {
      evaluation = await model.evaluate(rows.slice(half), { threads: 1 });
    });
    tableRow(
      name,
      rule,
      duration(calibration / half),
      duration(prediction / half),
      evaluation.coverage.toFixed(3),
    );
  }
}
