import type { Random } from './random';

interface JStat {
  gammaln(x: number): number;
  beta: { inv(probability: number, alpha: number, beta: number): number };
}

let loadedJStat: JStat | undefined;
const jStat = (): JStat => (loadedJStat ??= (require('jstat') as { jStat: JStat }).jStat);

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Scaled to sum to 1. */
export function normalise(weights: Float64Array): Float64Array {
  const shares = new Float64Array(weights.length);
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i];
  for (let i = 0; i < weights.length; i++) shares[i] = weights[i] / total;
  return shares;
}

export function uniform(count: number): Float64Array {
  return new Float64Array(count).fill(1 / count);
}

/** The first position of the greatest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

export function klDivergence(p: ArrayLike<number>, q: ArrayLike<number>): number {
  let divergence = 0;
  for (let i = 0; i < p.length; i++) if (p[i] > 0) divergence += p[i] * Math.log(p[i] / q[i]);
  return divergence;
}

export function logGamma(x: number): number {
  return jStat().gammaln(x);
}

/** B(2k) / 2k, from k = 7 down to 1. From 10 up, the next term is under 1e-16. */
const DIGAMMA_SERIES = [1 / 12, -691 / 32760, 1 / 132, -1 / 240, 1 / 252, -1 / 120, 1 / 12];

/** For positive x: the recurrence up to 10, and then the asymptotic series. */
export function digamma(x: number): number {
  if (!(x > 0)) return NaN;
  let below = 0;
  for (; x < 10; x++) below += 1 / x;
  let series = 0;
  for (const coefficient of DIGAMMA_SERIES) series = (series + coefficient) / (x * x);
  return Math.log(x) - 0.5 / x - series - below;
}

/** The point with `tail` of a beta distribution below it. */
export function betaQuantile(tail: number, alpha: number, beta: number): number {
  return jStat().beta.inv(tail, alpha, beta);
}

/** Draws positions with the given probabilities. */
export function categorical(probabilities: ArrayLike<number>, random: Random): () => number {
  let total = 0;
  const cumulative = Float64Array.from(probabilities, (p) => (total += p));
  return () => {
    const draw = random() * total;
    let [low, high] = [0, cumulative.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] > draw) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/** A draw from the symmetric Dirichlet distribution. jStat's samplers use a global generator. */
export function dirichlet(count: number, concentration: number, random: Random): Float64Array {
  // In logs, as small concentrations give gamma draws that underflow.
  const logs = Float64Array.from({ length: count }, () => {
    return Math.log(gamma(concentration + 1, random)) + Math.log(1 - random()) / concentration;
  });
  const most = logs[argmax(logs)];
  return normalise(logs.map((log) => Math.exp(log - most)));
}

/** Marsaglia and Tsang's method, for a shape of at least 1. */
function gamma(shape: number, random: Random): number {
  const d = shape - 1 / 3;
  for (;;) {
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const cube = (1 + normal / Math.sqrt(9 * d)) ** 3;
    if (cube > 0 && Math.log(random()) < normal ** 2 / 2 + d * (1 - cube + Math.log(cube)))
      return d * cube;
  }
}
