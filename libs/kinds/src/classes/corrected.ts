import { rescale, type Rescaling } from '@hedgeset/label-shift';
import { denseScores, type RowScores } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';

/** A top-k row also lists this many of the classes that are favoured most. The others stay alike. */
const MOST_FAVOURED = 64;
/** Exact zeros could not be corrected. */
const FLOOR = 1e-15;

/** Rescales rows, and makes each class `weights` times as likely. Top-k rows stay short. */
export function corrector(
  weights: readonly number[],
  rescaling: Rescaling = { scale: weights.map(() => 1), bias: weights.map(() => 0) },
): (scores: RowScores) => RowScores {
  const count = weights.length;
  const bias = rescaling.bias.map((own, k) => own + Math.log(weights[k]));
  const [scale] = rescaling.scale;
  const isShared = rescaling.scale.every((other) => other === scale);
  const mostBias = bias.reduce((a, b) => Math.max(a, b));
  const factors = Float64Array.from(bias, (own) => Math.exp(own - mostBias));
  const allFactors = sum(factors);
  const favoured = [...factors.keys()]
    .sort((a, b) => factors[b] - factors[a] || a - b)
    .slice(0, MOST_FAVOURED);
  const isListed = new Uint8Array(count);
  const oddsOf = (p: number): number => Math.exp(scale * Math.log(p > FLOOR ? p : FLOOR));

  return (scores) => {
    const inFull = (): RowScores => ({
      kind: 'dense',
      values: rescale(denseScores(scores, count), { scale: rescaling.scale, bias }),
    });
    if (scores.kind !== 'sparse' || !isShared) return inFull();
    const columns = scores.columns.slice();
    const values = scores.values.map((p, j) => oddsOf(p) * factors[columns[j]]);
    const restOdds = oddsOf(scores.rest);
    for (const column of columns) isListed[column] = 1;
    for (const column of favoured)
      if (!isListed[column]) values[columns.push(column) - 1] = restOdds * factors[column];
    let unlisted = allFactors;
    for (const column of columns) {
      isListed[column] = 0;
      unlisted -= factors[column];
    }
    const others = count - columns.length;
    const left = others > 0 ? restOdds * Math.max(0, unlisted) : 0;
    const total = sum(values) + left;
    // An extreme scale takes the odds out of range.
    if (!(total > 0 && total < Infinity)) return inFull();
    for (let j = 0; j < values.length; j++) values[j] /= total;
    return { kind: 'sparse', columns, values, rest: left / total / (others || 1) };
  };
}
