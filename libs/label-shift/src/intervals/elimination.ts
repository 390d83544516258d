import { quote } from '@hedgeset/errors';
import type { Interval } from '@hedgeset/stats';
import { cannotTellShift, namesWhere } from '../samples';
import type { Cells } from './cells';
import { noWeightsFit, type WeightBox } from './weight-box';

/** Entries turn negative during elimination, so every product tries all four corners. */
function times([a, b]: Interval, [c, d]: Interval): Interval {
  return [Math.min(a * c, a * d, b * c, b * d), Math.max(a * c, a * d, b * c, b * d)];
}

const minus = ([a, b]: Interval, [c, d]: Interval): Interval => [a - d, b - c];
const over = (x: Interval, [c, d]: Interval): Interval => times(x, [1 / d, 1 / c]);

/** Si et al.'s Gaussian elimination on intervals, in O(classes³). Weights are known not to be negative. */
export function eliminationBox({ classes, joint, predicted }: Cells): WeightBox {
  const count = classes.length;
  const rows = joint.map((row, k) => [...row, predicted[k]]);
  for (let k = 0; k < count; k++) {
    const pivot = rows[k][k];
    if (pivot[0] <= 0 && pivot[1] >= 0) {
      throw cannotTellShift(
        `Interval elimination cannot go on at the class ${quote(classes[k])}: its pivot could be 0. Use --intervals lp, add source rows, or group the classes with --shift-groups.`,
      );
    }
    for (let i = k + 1; i < count; i++) {
      const factor = over(rows[i][k], pivot);
      for (let j = k + 1; j <= count; j++)
        rows[i][j] = minus(rows[i][j], times(factor, rows[k][j]));
    }
  }

  const weights = new Array<Interval>(count);
  for (let k = count - 1; k >= 0; k--) {
    let rest = rows[k][count];
    for (let j = k + 1; j < count; j++) rest = minus(rest, times(rows[k][j], weights[j]));
    weights[k] = over(rest, rows[k][k]);
  }
  const negative = namesWhere(classes, (k) => weights[k][1] < 0);
  if (negative !== '') throw noWeightsFit(negative);
  return {
    lower: Float64Array.from(weights, ([low]) => Math.max(0, low)),
    upper: Float64Array.from(weights, ([, high]) => high),
  };
}
