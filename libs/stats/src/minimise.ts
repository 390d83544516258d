import { beat } from './heartbeat';

/** Returns the value at `point`, and writes the gradient there. */
export type SmoothFunction = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 10;
const MOST_ITERATIONS = 300;
const MOST_HALVINGS = 40;
const SUFFICIENT_DECREASE = 1e-4;

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

interface Move {
  readonly step: Float64Array;
  readonly gradientChange: Float64Array;
  readonly curvature: number;
}

/** L-BFGS with a backtracking line search. Stops when an iteration gains less than `tolerance`. */
export function minimise(
  evaluate: SmoothFunction,
  start: Float64Array,
  tolerance = 1e-10,
): Float64Array {
  let point = start;
  let gradient = new Float64Array(start.length);
  let value = evaluate(point, gradient);
  const moves: Move[] = [];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    beat();
    const descent = newtonDirection(gradient, moves);
    const slope = dot(gradient, descent);
    if (!(slope > tolerance)) break;
    const nextGradient = new Float64Array(start.length);
    let next = point;
    let nextValue = Infinity;
    for (let halvings = 0, length = 1; halvings < MOST_HALVINGS; halvings++, length /= 2) {
      next = point.map((x, i) => x - length * descent[i]);
      nextValue = evaluate(next, nextGradient);
      if (nextValue <= value - SUFFICIENT_DECREASE * length * slope) break;
    }
    if (!(nextValue < value)) break;
    const step = next.map((x, i) => x - point[i]);
    const gradientChange = nextGradient.map((g, i) => g - gradient[i]);
    const curvature = dot(step, gradientChange);
    if (curvature > 0 && moves.push({ step, gradientChange, curvature }) > MEMORY) moves.shift();
    [point, gradient, value] = [next, nextGradient, nextValue];
  }
  return point;
}

/** The gradient times the inverse Hessian that the recent moves imply (the two-loop recursion). */
function newtonDirection(gradient: Float64Array, moves: readonly Move[]): Float64Array {
  const direction = gradient.slice();
  const add = (factor: number, vector: Float64Array): void =>
    vector.forEach((x, i) => (direction[i] += factor * x));
  const shares = moves.toReversed().map(({ step, gradientChange, curvature }) => {
    const share = dot(step, direction) / curvature;
    add(-share, gradientChange);
    return share;
  });
  const last = moves.at(-1);
  const scale = last
    ? last.curvature / dot(last.gradientChange, last.gradientChange)
    : 1 / Math.max(1, Math.sqrt(dot(gradient, gradient)));
  direction.forEach((x, i) => (direction[i] = x * scale));
  for (const { step, gradientChange, curvature } of moves) {
    add(shares.pop()! - dot(gradientChange, direction) / curvature, step);
  }
  return direction;
}
