import { calibrate, digits } from '@hedgeset/public';
import { mnistNumbers } from '../support/data';
import { syntheticCases } from './large-spaces';
import { duration, secondsAwaiting, tableHead, tableRow } from './measure';

export async function run() {
  const numbers = await mnistNumbers(6);
  const cases = [
    ['6 digits, MNIST', digits(6), 'price', numbers],
    ['6 digits, MNIST', digits(6), 'mass', numbers],
    ...syntheticCases(),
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
