import { binomialCdf, floorOfShare, logGamma } from '@hedgeset/stats';
import { percent } from '../guarantee';
import type { ModelFile } from '../model-file';
import type { Evaluation } from './evaluation';

const SIGNIFICANCE = 0.01;

export function verdictOn(covered: number, rows: number, file: ModelFile): Evaluation['verdict'] {
  const { epsilon, kind } = file.guarantee;
  const promise = percent(1 - epsilon);
  // A marginal promise leaves room for an unlucky calibration as well as for unlucky test rows.
  const calibrated = file.rows - file.fitRows;
  const misses = floorOfShare(calibrated + 1, epsilon);
  const pValue =
    kind === 'marginal' && misses > 0
      ? betaBinomialCdf(covered, rows, calibrated + 1 - misses, misses)
      : binomialCdf(covered, rows, 1 - epsilon);
  if (rows - covered <= floorOfShare(rows, epsilon))
    return { isShort: false, pValue, statement: `Coverage meets the ${promise} aimed for.` };
  const odds =
    pValue < 1e-6
      ? 'less than once in a million'
      : `about once in ${Number((1 / pValue).toPrecision(2))}`;
  return pValue < SIGNIFICANCE
    ? {
        isShort: true,
        pValue,
        statement: `Coverage is below ${promise} by more than chance, which would do this ${odds} tries. These rows may not be drawn like the calibration rows.`,
      }
    : {
        isShort: false,
        pValue,
        statement: `Coverage is below ${promise}, but within chance, which would do this ${odds} tries.`,
      };
}

function betaBinomialCdf(successes: number, trials: number, alpha: number, beta: number): number {
  const logBeta = (a: number, b: number): number => logGamma(a) + logGamma(b) - logGamma(a + b);
  let total = 0;
  for (let k = 0; k <= successes; k++) {
    total += Math.exp(
      logBeta(k + alpha, trials - k + beta) -
        logBeta(alpha, beta) -
        logBeta(k + 1, trials - k + 1) -
        Math.log(trials + 1),
    );
  }
  return Math.min(1, total);
}
