import { binomialCdf, floorOfShare, logGamma, sum } from '@hedgeset/stats';
import { percent, type Guarantee } from '../guarantee';
import type { Evaluation } from './evaluation';

const SIGNIFICANCE = 0.01;

/** The evaluated rows that one threshold answered. */
export interface Stratum {
  /** Such as `the group "mobile"`; absent where the model has one threshold. */
  readonly name?: string;
  readonly rows: number;
  readonly covered: number;
  /** How many rows the threshold rests on. */
  readonly calibrated: number;
}

/** A promise for each stratum is tested in each, and over all rows, with half the significance for either. */
export function verdictOn(strata: readonly Stratum[], guarantee: Guarantee): Evaluation['verdict'] {
  const all = pooled(strata);
  const scale = strata.length > 1 ? 2 : 1;
  const tested = [all, ...(strata.length > 1 ? strata : [])].map((part) => ({
    part,
    pValue: Math.min(1, chanceOf(part, guarantee) * scale * (part === all ? 1 : strata.length)),
  }));
  const { part, pValue } = tested.reduce((worst, next) =>
    next.pValue < worst.pValue ? next : worst,
  );
  const promise = percent(1 - guarantee.epsilon);
  const odds =
    pValue < 1e-6
      ? 'less than once in a million'
      : `about once in ${Number((1 / pValue).toPrecision(2))}`;
  if (pValue < SIGNIFICANCE) {
    const statement = `Coverage${part.name ? ` in ${part.name}` : ''} is below ${promise} by more than chance, which would do this ${odds} tries. These rows may not be drawn like the calibration rows.`;
    return { isShort: true, pValue, statement };
  }
  const statement =
    all.rows - all.covered <= floorOfShare(all.rows, guarantee.epsilon)
      ? `Coverage meets the ${promise} aimed for.`
      : `Coverage is below ${promise}, but within chance, which would do this ${odds} tries.`;
  return { isShort: false, pValue, statement };
}

/** Stands for the strata with one threshold whose coverage varies as much as their mixture's does. */
function pooled(strata: readonly Stratum[]): Stratum {
  if (strata.length === 1) return strata[0];
  const rows = sum(strata.map((each) => each.rows));
  const spread = sum(strata.map((each) => (each.rows / rows) ** 2 / (each.calibrated + 2)));
  return { rows, covered: sum(strata.map((each) => each.covered)), calibrated: 1 / spread - 2 };
}

/** A marginal promise leaves room for an unlucky calibration as well as for unlucky test rows. */
function chanceOf({ rows, covered, calibrated }: Stratum, { kind, epsilon }: Guarantee): number {
  if (kind !== 'marginal') return binomialCdf(covered, rows, 1 - epsilon);
  const misses = (calibrated + 1) * epsilon;
  return betaBinomialCdf(covered, rows, calibrated + 1 - misses, misses);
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
