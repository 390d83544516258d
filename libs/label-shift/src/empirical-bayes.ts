import { digamma, logGamma, normalise, sum } from '@hedgeset/stats';
import type { Confusion } from './confusion';

/** For a cell that no classifier ever used. */
const LEAST_ALPHA = 0.01;
const PRECISIONS_TRIED = 60;
const FIXED_POINT_ROUNDS = 100;

/**
 * EBMaC's posterior: Dirichlet parameters fitted to other classifiers' counts, plus this one's own.
 * With no other classifiers the prior is flat.
 */
export function posteriorOf(own: Confusion, others: readonly Confusion[]): Confusion {
  const count = own.classes.length;
  const flatten = ({ source }: Confusion): Float64Array =>
    Float64Array.from(source.flatMap((row) => [...row]));
  const priorOf = (cells: (confusion: Confusion) => Float64Array): Float64Array =>
    others.length === 0 ? cells(own).map(() => 1) : fitDirichlet(others.map(cells));
  const sourcePrior = priorOf(flatten);
  const targetPrior = priorOf(({ target }) => target);
  return {
    classes: own.classes,
    source: own.source.map((row, k) =>
      row.map((cell, label) => cell + sourcePrior[k * count + label]),
    ),
    target: own.target.map((cell, k) => cell + targetPrior[k]),
  };
}

/** The posterior's mode, as counts. */
export function modeOf({ classes, source, target }: Confusion): Confusion {
  const mode = (alpha: number): number => Math.max(alpha - 1, 0);
  return { classes, source: source.map((row) => row.map(mode)), target: target.map(mode) };
}

/**
 * The Dirichlet-multinomial maximum likelihood, by Minka's fixed point. That moves the precision very
 * slowly, so a search sets it first. Classifiers that agree more than chance would send it to
 * infinity; it stops at the number of predictions seen.
 */
export function fitDirichlet(samples: readonly Float64Array[]): Float64Array {
  const rows = sum(samples[0]);
  const mostPrecision = rows * samples.length;
  const mean = normalise(samples[0].map((_, cell) => sum(samples.map((counts) => counts[cell]))));
  const at = (precision: number): Float64Array =>
    mean.map((share) => Math.max(LEAST_ALPHA, share * precision));
  const gain = (alpha: Float64Array, cell: number, of: (x: number) => number): number =>
    sum(
      samples.map((counts) =>
        counts[cell] > 0 ? of(alpha[cell] + counts[cell]) - of(alpha[cell]) : 0,
      ),
    );
  const logLikelihood = (alpha: Float64Array): number =>
    sum(alpha.map((_, cell) => gain(alpha, cell, logGamma))) -
    samples.length * (logGamma(sum(alpha) + rows) - logGamma(sum(alpha)));

  const tried = Array.from({ length: PRECISIONS_TRIED + 1 }, (_, i) =>
    at(mostPrecision ** (i / PRECISIONS_TRIED)),
  );
  const likelihoods = tried.map(logLikelihood);
  let alpha = tried[likelihoods.indexOf(Math.max(...likelihoods))];
  for (let round = 0; round < FIXED_POINT_ROUNDS && sum(alpha) < mostPrecision; round++) {
    const current = alpha;
    const whole = samples.length * (digamma(sum(current) + rows) - digamma(sum(current)));
    alpha = current.map((a, cell) =>
      Math.max(LEAST_ALPHA, (a * gain(current, cell, digamma)) / whole),
    );
  }
  return alpha;
}
