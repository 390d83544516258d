import { InputError, requireNumbers } from '@hedgeset/errors';
import { dot, fitMixture, normalise, sum } from '@hedgeset/stats';
import { widthOf, type Span } from './answers';

/**
 * How far the truth lies from an answer: a mixture of kernels that are flat over the answer and fall
 * off exponentially on both sides. Such a sum peaks only at answers, so every interval holds one.
 */
export interface Spread {
  /** Scales in widths of the answer; 0 is the answer itself. */
  readonly absolute: readonly number[];
  /** Scales as shares of the answer's distance from the column `reference`: its size, or its age. */
  readonly relative: readonly number[];
  readonly reference: number;
  /** A weight for each scale and last for the whole range; where the answers differ, and where they agree. */
  readonly split: readonly number[];
  readonly unanimous: readonly number[];
  /** An answer counts by its share of the samples to this power. */
  readonly power: number;
  /** The ends of the shortest run that holds half of the labels: the answer of a row that has none. */
  readonly usual: readonly number[];
}

/** One answer under one kernel. */
export interface Bump {
  readonly span: Span;
  readonly scale: number;
  /** The probability of one of the answer's own columns. */
  readonly peak: number;
}

const RELATIVE = [0.003, 0.03, 0.15, 0.6];
const POWERS = [0.25, 0.5, 1];
const MOST_FITTED_ROWS = 2000;
/** An age of 0 would leave recent answers no room at all. */
const LEAST_DISTANCE = 5;
/** Rows that agree and rows that do not both start from the weights of all, with the force of this many rows. */
const POOLED_ROWS = 10;
const MOST_KERNELS = 40;

/** For `solve` and the monitor, which have no labels to fit to. */
export function unfittedSpread(count: number, zero = count): Spread {
  const weights = [0.5, 0.2, 0.15, 0.1, 0.05];
  return {
    absolute: [0, 1, 4],
    relative: [0.03],
    reference: zero,
    split: weights,
    unanimous: weights,
    power: 1,
    usual: [0, count - 1],
  };
}

export const distanceOf = (span: Span, { reference }: Pick<Spread, 'reference'>): number =>
  Math.abs((span.from + span.to) / 2 - reference) + LEAST_DISTANCE;

/** For each kernel, its bump on each answer. A kernel's bumps together hold a probability of 1. */
export function bumpsOf(
  spans: readonly Span[],
  spread: Omit<Spread, 'split' | 'unanimous' | 'usual'>,
  count: number,
): Bump[][] {
  const shares = normalise(Float64Array.from(spans, ({ mass }) => mass ** spread.power));
  const bumps = (scaleOf: (span: Span) => number): Bump[] =>
    spans.map((span, i) => {
      const bump = { span, scale: scaleOf(span), peak: 1 };
      return { ...bump, peak: shares[i] / massBetween(bump, 0, count) };
    });
  return [
    ...spread.absolute.map((widths) => bumps((span) => widths * widthOf(span))),
    ...spread.relative.map((share) => bumps((span) => share * distanceOf(span, spread))),
  ];
}

/** Over the columns from `start` up to but not including `end`. */
export function massBetween(
  { span: { from, to }, scale, peak }: Bump,
  start: number,
  end: number,
): number {
  const fall = (near: number, far: number): number =>
    far > near && near < 40 * scale
      ? -scale * Math.exp(-near / scale) * Math.expm1((near - far) / scale)
      : 0;
  const inside = Math.max(0, Math.min(end, to + 1) - Math.max(start, from));
  return (
    peak *
    (inside +
      fall(Math.max(0, from - end), from - start) +
      fall(Math.max(0, start - to - 1), end - to - 1))
  );
}

/** `zero` is the column of the value 0. Without one, errors grow with age, counted from the latest label. */
export function fitSpread(
  all: readonly { spans: readonly Span[]; truth: readonly number[] }[],
  count: number,
  zero: number | undefined,
): Spread {
  const sample = all.slice(0, MOST_FITTED_ROWS);
  const labels = sample.map(({ truth }) => truth[truth.length >> 1]).sort((a, b) => a - b);
  const rows = sample.filter(({ spans }) => spans.length > 0);
  const usual = shortestHalf(labels, count);
  const scales = {
    absolute: ladderFor(rows),
    relative: RELATIVE,
    reference: zero ?? labels.at(-1) ?? count,
  };
  const parts = scales.absolute.length + RELATIVE.length + 1;

  const fits = POWERS.map((power) => {
    const densities = rows.map(({ spans, truth }) => [
      ...bumpsOf(spans, { ...scales, power }, count).map((bumps) =>
        sum(bumps.map((bump) => massBetween(bump, truth[0], truth[0] + 1))),
      ),
      1 / count,
    ]);
    const pooled = fitMixture(densities, parts);
    const [split, unanimous] = [false, true].map((agrees) =>
      fitMixture(
        densities.filter((_, row) => (rows[row].spans.length === 1) === agrees),
        parts,
        pooled.map((weight) => POOLED_ROWS * weight),
      ),
    );
    const likelihood = sum(
      densities.map((density, row) =>
        Math.log(dot(density, rows[row].spans.length === 1 ? unanimous : split)),
      ),
    );
    return { likelihood, spread: { ...scales, split, unanimous, power, usual } };
  });
  return fits.reduce((best, next) => (next.likelihood >= best.likelihood ? next : best)).spread;
}

function shortestHalf(sorted: readonly number[], count: number): number[] {
  const half = sorted.length >> 1;
  return sorted
    .slice(half)
    .reduce(
      (best, to, i) => (to - sorted[i] <= best[1] - best[0] ? [sorted[i], to] : best),
      [0, count - 1],
    );
}

/** Powers of 4 that span the errors of the nearest answers, so that the length of the range plays no part. */
function ladderFor(
  rows: readonly { spans: readonly Span[]; truth: readonly number[] }[],
): number[] {
  const errors = rows
    .map(({ spans, truth: [truth] }) =>
      Math.min(
        ...spans.map((span) => Math.max(span.from - truth, truth - span.to, 0) / widthOf(span)),
      ),
    )
    .filter((error) => error > 0)
    .sort((a, b) => a - b);
  const rung = (share: number): number =>
    Math.max(0, Math.round(Math.log(errors[Math.floor(share * errors.length)] ?? 1) / Math.log(4)));
  const [low, high] = [Math.max(0, rung(0.1) - 1), Math.max(1, rung(0.7))];
  return [0, ...Array.from({ length: high - low + 1 }, (_, i) => 4 ** (low + i))];
}

export function checkSpread(json: Record<string, unknown>, count: number): Spread {
  const [absolute, relative, usual] = ['absolute', 'relative', 'usual'].map((name) =>
    requireNumbers(name, json[name]),
  );
  const parts = absolute.length + relative.length + 1;
  const [split, unanimous] = ['split', 'unanimous'].map((name) =>
    requireNumbers(name, json[name], parts),
  );
  const [reference, power] = requireNumbers('spread', [json.reference, json.power]);
  const isSound =
    parts <= MOST_KERNELS &&
    power > 0 &&
    power <= 1 &&
    [...absolute, ...relative, ...split, ...unanimous].every((value) => value >= 0) &&
    [split, unanimous].every((weights) => Math.abs(sum(weights) - 1) < 1e-9) &&
    usual.length === 2 &&
    usual[0] <= usual[1] &&
    usual.every((column) => Number.isInteger(column) && column >= 0 && column < count);
  if (isSound) return { absolute, relative, reference, split, unanimous, power, usual };
  throw new InputError('invalid_model', 'its spread is not a mixture of kernels.');
}
