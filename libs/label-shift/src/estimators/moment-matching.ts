import { dot } from '@hedgeset/stats';
import { cannotTellShift, namesWhere } from '../samples';

/** `joint * weights = predicted`, which holds under label shift. */
export interface MomentSystem {
  readonly classes: readonly string[];
  /** By prediction and then label: the share of source rows. */
  readonly joint: readonly Float64Array[];
  /** By prediction: the share of target rows. */
  readonly predicted: Float64Array;
}

const SINGULAR_PIVOT = 1e-12;

/** Black-box shift estimation (Lipton et al.): solves the system, and clips weights at 0. */
export function bbse({ classes, joint, predicted }: MomentSystem): Float64Array {
  const { LuDecomposition, Matrix, SingularValueDecomposition } =
    require('ml-matrix') as typeof import('ml-matrix');
  const matrix = new Matrix(joint.map((row) => Array.from(row)));
  const factors = new LuDecomposition(matrix);
  if (factors.upperTriangularMatrix.diag().every((pivot) => Math.abs(pivot) > SINGULAR_PIVOT)) {
    const weights = factors.solve(Matrix.columnVector(Array.from(predicted))).to1DArray();
    return Float64Array.from(weights, (weight) => Math.max(0, weight));
  }
  const unpredicted = namesWhere(classes, (k) => !joint[k].some(Boolean));
  let fault = `the model never predicts ${unpredicted} on the source`;
  if (unpredicted === '') {
    const blind = new SingularValueDecomposition(matrix).rightSingularVectors.getColumn(
      classes.length - 1,
    );
    fault = `the model's predictions do not tell ${namesWhere(classes, (k) => Math.abs(blind[k]) > 1e-6)} apart`;
  }
  throw cannotTellShift(
    `The confusion matrix is singular: ${fault}. Add source rows, group these classes with --shift-groups, or use another method such as mlls.`,
  );
}

const MOST_ROUNDS = 500;
const MOST_SWEEPS = 200;
const LEAST_MOVE = 1e-10;

/**
 * Regularised learning under label shift (Azizzadenesheli et al.): with `weights = 1 + t`, minimises
 * `|joint t - gap| + penalty |t|` over `t >= -1`. Each round replaces both norms by the squares that
 * touch them from above, which leaves a ridge problem for coordinate descent.
 */
export function rlls({ joint, predicted }: MomentSystem, sourceRows: number): Float64Array {
  const count = predicted.length;
  const penalty = rllsPenalty(count, sourceRows);
  const columns = joint.map((_, label) => Float64Array.from(joint, (row) => row[label]));
  const squares = columns.map((column) => dot(column, column));
  const shift = new Float64Array(count);
  const residual = predicted.map((share, k) => joint[k].reduce((left, cell) => left - cell, share));
  const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

  const sweep = (ridge: number): number => {
    let moved = 0;
    columns.forEach((column, k) => {
      const best = Math.max(
        -1,
        (dot(column, residual) + squares[k] * shift[k]) / (squares[k] + ridge),
      );
      const move = best - shift[k];
      for (let i = 0; i < count; i++) residual[i] -= move * column[i];
      shift[k] = best;
      moved = Math.max(moved, Math.abs(move));
    });
    return moved;
  };
  // The first round takes the shift to have length 1.
  for (let round = 0, length = 1; round < MOST_ROUNDS && length > LEAST_MOVE; round++) {
    const ridge = (penalty * norm(residual)) / length;
    const firstMove = sweep(ridge);
    if (firstMove < LEAST_MOVE) break;
    for (let sweeps = 1; sweeps < MOST_SWEEPS && sweep(ridge) > firstMove / 1000; sweeps++);
    length = norm(shift);
  }
  return shift.map((t) => 1 + t);
}

export function rllsPenalty(classCount: number, sourceRows: number): number {
  const level = Math.log((2 * classCount) / 0.05);
  return 0.01 * 3 * ((2 * level) / (3 * sourceRows) + Math.sqrt((2 * level) / sourceRows));
}
