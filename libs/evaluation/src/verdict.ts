import { allowedMisses } from '@hedgeset/walk';
import { percent, type Guarantee } from '@hedgeset/model';
import { binomialCdf, logGamma, sum } from '@hedgeset/stats';
import type { Evaluation } from './evaluation';

const SIGNIFICANCE = 0.01;

/**
 * How a threshold's true miss rate varies from one calibration to the next: at worst like a beta
 * distribution with this mean, whose two parameters add up to `weight`.
 */
export interface Luck {
  readonly mean: number;
  readonly weight: number;
}

/** The evaluated rows that one threshold answered. */
export interface Stratum {
  /** Such as `the group "mobile"`; absent where the model has one threshold. */
  readonly name?: string;
  readonly rows: number;
  readonly covered: number;
  readonly luck: Luck;
}

/** For one of `thresholds`, which rests on about so many answered rows. Allowing k misses gives Beta(k + 1, n - k). */
export function luckOf(answered: number, { epsilon, delta }: Guarantee, thresholds = 1): Luck {
  const rows = Math.round(answered);
  const weight = rows + 1;
  if (delta === null) return { mean: epsilon, weight };
  const allowed = allowedMisses(rows, { epsilon, delta: delta / thresholds });
  return { mean: allowed < 0 ? epsilon : (allowed + 1) / weight, weight };
}

/** Every miss could be in the class that gained most, so each row counts for that much less. */
export function luckUnderShift(rows: number, epsilon: number, upper: readonly number[]): Luck {
  return { mean: epsilon, weight: rows / Math.max(1, ...upper) + 1 };
}

/** A promise for each stratum is tested in each, and over all rows, with half the significance for either. */
export function verdictOn(strata: readonly Stratum[], guarantee: Guarantee): Evaluation['verdict'] {
  const { epsilon } = guarantee;
  const all = pooled(strata);
  if (all.rows === 0)
    return { isShort: false, pValue: 1, statement: 'No row was answered, so none was missed.' };
  const promise = percent(1 - epsilon);
  const meets = all.rows - all.covered <= all.rows * epsilon + 1e-9;
  const aim = `Coverage ${meets ? 'meets' : 'is below'} the ${promise} aimed for.`;
  if (guarantee.kind === 'none')
    return { isShort: false, pValue: 1, statement: `${aim} This model promises nothing.` };

  const scale = strata.length > 1 ? 2 : 1;
  const tested = [all, ...(strata.length > 1 ? strata : [])].map((part) => ({
    part,
    pValue: Math.min(1, chanceOf(part, epsilon) * scale * (part === all ? 1 : strata.length)),
  }));
  const { part, pValue } = tested.reduce((worst, next) =>
    next.pValue < worst.pValue ? next : worst,
  );
  const odds =
    pValue < 1e-6
      ? 'less than once in a million'
      : `about once in ${Number((1 / pValue).toPrecision(2))}`;
  if (pValue < SIGNIFICANCE) {
    const statement = `Coverage${part.name ? ` in ${part.name}` : ''} is below ${promise} by more than chance, which would do this ${odds} tries. These rows may not be drawn like the calibration rows.`;
    return { isShort: true, pValue, statement };
  }
  const statement = meets
    ? aim
    : `Coverage is below ${promise}, but within chance, which would do this ${odds} tries.`;
  return { isShort: false, pValue, statement };
}

/** Stands for the strata with one threshold whose coverage varies as much as their mixture's does. */
function pooled(strata: readonly Stratum[]): Stratum {
  if (strata.length === 1) return strata[0];
  const rows = sum(strata.map((each) => each.rows));
  const mean = sum(strata.map((each) => (each.rows / rows) * each.luck.mean));
  const variance = sum(
    strata.map(
      ({ luck, ...each }) =>
        ((each.rows / rows) ** 2 * luck.mean * (1 - luck.mean)) / (luck.weight + 1),
    ),
  );
  const luck = { mean, weight: (mean * (1 - mean)) / variance - 1 };
  return { rows, covered: sum(strata.map((each) => each.covered)), luck };
}

/** Unlucky rows alone may explain a shortfall, and so may they with an unlucky calibration. */
function chanceOf({ rows, covered, luck: { mean, weight } }: Stratum, epsilon: number): number {
  return Math.max(
    binomialCdf(Math.ceil(covered), rows, 1 - epsilon),
    betaBinomialCdf(Math.ceil(covered), rows, (1 - mean) * weight, mean * weight),
  );
}

function betaBinomialCdf(successes: number, trials: number, alpha: number, beta: number): number {
  const logBeta = (a: number, b: number): number => logGamma(a) + logGamma(b) - logGamma(a + b);
  const scale = logBeta(alpha, beta);
  // With both parameters at least 1 there is one peak, so all terms below one that underflows do too.
  const lowSide = Math.min(alpha, beta) >= 1 ? (trials * alpha) / (alpha + beta) : 0;
  const terms: number[] = [];
  for (let k = successes; k >= 0; k--) {
    const term = Math.exp(
      logBeta(k + alpha, trials - k + beta) -
        scale -
        logBeta(k + 1, trials - k + 1) -
        Math.log(trials + 1),
    );
    if (term === 0 && k < lowSide) break;
    terms.push(term);
  }
  return Math.min(1, sum(terms.reverse()));
}
