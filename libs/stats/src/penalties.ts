import { dot } from './minimise';

/** One choice among alternatives, each as likely as `exp(-weights · features)`. No feature is negative. */
export interface Penalised {
  /** Each alternative's features, end to end. */
  readonly features: Float64Array;
  /** How many alternatives each stands for. */
  readonly counts: readonly number[];
  /** The features of the one that was chosen. */
  readonly chosen: Float64Array;
}

interface Quadratic {
  readonly loss: number;
  readonly gradient: Float64Array;
  readonly hessian: Float64Array[];
}

const MOST_STEPS = 50;
const SWEEPS = 200;
const LEAST_GAIN = 1e-6;
const SHORTEST_STEP = 1e-4;

/**
 * The likeliest weights that are not negative, with a ridge that pulls them towards `prior`.
 * Of the `ridges`, it takes the one that the choices give most evidence for, by Laplace's approximation.
 */
export function fitPenalties(
  choices: readonly Penalised[],
  prior: readonly number[],
  ridges: readonly number[],
): number[] {
  let start = [...prior];
  const fits = ridges.map((ridge) => {
    const { weights, loss, hessian } = byNewton(start, choices, prior, ridge);
    start = weights;
    return { weights, cost: loss + (logDeterminant(hessian) - prior.length * Math.log(ridge)) / 2 };
  });
  return fits.reduce((a, b) => (b.cost < a.cost ? b : a)).weights;
}

/** By elimination, which overwrites the matrix. It must be positive definite. */
function logDeterminant(matrix: Float64Array[]): number {
  return matrix.reduce((total, pivot, i) => {
    for (const row of matrix.slice(i + 1)) {
      const factor = row[i] / pivot[i];
      for (let j = i; j < row.length; j++) row[j] -= factor * pivot[j];
    }
    return total + Math.log(pivot[i]);
  }, 0);
}

function byNewton(
  start: number[],
  choices: readonly Penalised[],
  prior: readonly number[],
  ridge: number,
): Quadratic & { weights: number[] } {
  let weights = start;
  let here = quadraticAt(weights, choices, prior, ridge);
  for (let step = 0, length = 1; step < MOST_STEPS && length > SHORTEST_STEP;) {
    const move = bestMove(here, weights);
    if (-dot(move, here.gradient) < LEAST_GAIN) break;
    const tried = weights.map((weight, i) => Math.max(0, weight + length * move[i]));
    const there = quadraticAt(tried, choices, prior, ridge);
    if (there.loss < here.loss) [weights, here, length, step] = [tried, there, 1, step + 1];
    else length /= 2;
  }
  return { ...here, weights };
}

/** To the least of the quadratic where no weight is negative, a coordinate at a time. */
function bestMove({ gradient, hessian }: Quadratic, weights: readonly number[]): number[] {
  const move = weights.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    hessian.forEach((row, i) => {
      move[i] = Math.max(-weights[i], move[i] - (gradient[i] + dot(row, move)) / row[i]);
    });
  }
  return move;
}

function quadraticAt(
  weights: readonly number[],
  choices: readonly Penalised[],
  prior: readonly number[],
  ridge: number,
): Quadratic {
  const size = weights.length;
  const offsets = Float64Array.from(weights, (weight, i) => weight - prior[i]);
  const gradient = offsets.map((offset) => ridge * offset);
  const hessian = weights.map(() => new Float64Array(size));
  const mean = new Float64Array(size);
  let loss = (ridge * dot(offsets, offsets)) / 2;
  for (const { features, counts, chosen } of choices) {
    let total = 0;
    const odds = counts.map((count, alternative) => {
      let penalty = 0;
      for (let i = 0; i < size; i++) penalty += weights[i] * features[alternative * size + i];
      const each = count * Math.exp(-penalty);
      total += each;
      return each;
    });
    loss += dot(chosen, weights) + Math.log(total);
    mean.fill(0);
    for (let alternative = 0, at = 0; alternative < odds.length; alternative++, at += size) {
      for (let i = 0; i < size; i++) {
        const [part, row] = [(odds[alternative] / total) * features[at + i], hessian[i]];
        mean[i] += part;
        if (part > 0) for (let j = 0; j <= i; j++) row[j] += part * features[at + j];
      }
    }
    for (let i = 0; i < size; i++) {
      gradient[i] += chosen[i] - mean[i];
      for (let j = 0; j <= i; j++) hessian[i][j] -= mean[i] * mean[j];
    }
  }
  for (let i = 0; i < size; i++) {
    hessian[i][i] += ridge;
    for (let j = 0; j < i; j++) hessian[j][i] = hessian[i][j];
  }
  return { loss: Number.isFinite(loss) ? loss : Infinity, gradient, hessian };
}
