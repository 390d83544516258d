import { inFull, isShort, type ScoreRow, type ShortRow } from './score-rows';

/** Turns probabilities p into `softmax(scale * log p + bias)`. Both have one entry a class. */
export interface Rescaling {
  readonly scale: readonly number[];
  readonly bias: readonly number[];
}

/** Exact zeros have no logarithm. */
export const FLOOR = 1e-15;

export const logOf = (p: number): number => Math.log(p > FLOOR ? p : FLOOR);

/** Stored models' answers rest on every bit of this. */
export function rescale(
  row: Float64Array,
  { scale, bias }: Rescaling,
  scaled: Float64Array = new Float64Array(row.length),
): Float64Array {
  let most = -Infinity;
  for (let k = 0; k < row.length; k++) {
    const logit = (scaled[k] = scale[k] * logOf(row[k]) + bias[k]);
    if (logit > most) most = logit;
  }
  let total = 0;
  for (let k = 0; k < row.length; k++) total += scaled[k] = Math.exp(scaled[k] - most);
  for (let k = 0; k < row.length; k++) scaled[k] /= total;
  return scaled;
}

/**
 * Rescales rows as they were read: full ones in place, so that a large sample is not held twice.
 * Short rows stay short if the classes share one scale.
 */
export function rescalerFor(rescaling: Rescaling): (row: ScoreRow) => ScoreRow {
  const [scale] = rescaling.scale;
  const isShared = rescaling.scale.every((other) => other === scale);
  const rescaleShort = shortRescaler(scale, rescaling.bias);
  return (row) => {
    if (isShared && isShort(row)) return rescaleShort(row);
    const full = inFull(row);
    return rescale(full, rescaling, full);
  };
}

function shortRescaler(scale: number, bias: readonly number[]): (row: ShortRow) => ShortRow {
  const mostBias = bias.reduce((a, b) => Math.max(a, b));
  const shape = Float64Array.from(bias, (own) => Math.exp(own - mostBias));
  const wholeShape = shape.reduce((a, b) => a + b);
  return ({ columns, values, rest }) => {
    const restLogit = scale * logOf(rest) + mostBias;
    const scaled = values.slice();
    let most = restLogit;
    let unlistedShape = wholeShape;
    for (let j = 0; j < columns.length; j++) {
      most = Math.max(most, (scaled[j] = scale * logOf(values[j]) + bias[columns[j]]));
      unlistedShape -= shape[columns[j]];
    }
    const restOdds = Math.exp(restLogit - most);
    let total = restOdds * Math.max(0, unlistedShape);
    for (let j = 0; j < columns.length; j++) total += scaled[j] = Math.exp(scaled[j] - most);
    for (let j = 0; j < columns.length; j++) scaled[j] /= total;
    return { columns, values: scaled, rest: restOdds / total, shape };
  };
}
