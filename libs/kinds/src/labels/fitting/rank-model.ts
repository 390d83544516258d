import type { CompiledDag } from '@hedgeset/dag';
import { InputError, requireNumbers } from '@hedgeset/errors';
import type { RowScores } from '@hedgeset/solver';
import { fitPenalties, type Penalised } from '@hedgeset/stats';
import { gapsByColumn, usualGap } from '../../classes/gaps';
import type { Example } from '../../example';
import { FEATURES, RankFeatures, SORT_OF } from './rank-features';

/** What scores of every class really mean: a softmax over each class's gap, its rank and its kin. */
export interface RankModel {
  /** Gaps are measured in this, so the scale of the scores does not matter. */
  readonly unit: number;
  /** None is negative, so the best class stays the best. */
  readonly weights: readonly number[];
}

/** A good model on few rows needs a strong pull, and margins need next to none. */
const RIDGES = [30, 3, 0.3, 0.03];
/** One weight for gaps, one for ranks and one for kin. Where no row is wrong, only the ridge keeps them finite. */
const START = { usual: [3, 0.5, 0], ridge: 0.3 };
/** A fit sees this many of a row's best classes, and as many spaced evenly over the rest. */
const CLASSES_SEEN = 64;

interface Belief {
  /** Whether the scores claim to be probabilities. Otherwise the fit starts from a fit of three weights. */
  readonly hasScale: boolean;
  /** From 0, which leaves the scores as they are given, to 1. */
  readonly trust: number;
}

export function fitRankModel(
  examples: readonly Example[],
  classCount: number,
  dag: CompiledDag | undefined,
  { hasScale, trust }: Belief,
): RankModel {
  const rows = examples.map(({ scores }) => gapsByColumn(scores as RowScores, classCount));
  const unit = usualGap(rows);
  const features = new RankFeatures(classCount, unit, dag);
  const choices = rows.map((gaps, row) => {
    features.load(gaps);
    const label = examples[row].truth.reduce((a, b) => (gaps[b] < gaps[a] ? b : a));
    return choiceOf(features, label);
  });
  const given = [unit, 0, 0];
  const start = hasScale ? given : fitPenalties(choices.map(bySort), START.usual, [START.ridge]);
  const prior = SORT_OF.map((sort) => start[sort]);
  const fitted = fitPenalties(choices, prior, RIDGES);
  return { unit, weights: SORT_OF.map((sort, i) => (1 - trust) * given[sort] + trust * fitted[i]) };
}

function choiceOf({ values, order }: RankFeatures, label: number): Penalised {
  const of = (column: number): Float64Array =>
    values.subarray(column * FEATURES, (column + 1) * FEATURES);
  const stride = Math.ceil(order.length / CLASSES_SEEN);
  const features = new Float64Array(Math.min(order.length, 2 * CLASSES_SEEN) * FEATURES);
  const counts: number[] = [];
  for (let place = 0; place < order.length;) {
    const count = place < CLASSES_SEEN ? 1 : Math.min(stride, order.length - place);
    features.set(of(order[place + (count >> 1)]), counts.length * FEATURES);
    counts.push(count);
    place += count;
  }
  return { features, counts, chosen: of(label).slice() };
}

/** With the features of each sort added up. */
function bySort({ features, counts, chosen }: Penalised): Penalised {
  const sorts = START.usual.length;
  const summed = (values: Float64Array): Float64Array => {
    const sums = new Float64Array((values.length / FEATURES) * sorts);
    for (let at = 0; at < values.length; at++)
      sums[Math.floor(at / FEATURES) * sorts + SORT_OF[at % FEATURES]] += values[at];
    return sums;
  };
  return { features: summed(features), counts, chosen: summed(chosen) };
}

export function rankScorer(
  { unit, weights }: RankModel,
  classCount: number,
  dag: CompiledDag | undefined,
): (scores: RowScores) => RowScores {
  const features = new RankFeatures(classCount, unit, dag);
  const slopes = Float64Array.from(weights);
  return (scores) => {
    features.load(gapsByColumn(scores, classCount));
    const [all, values] = [features.values, new Float64Array(classCount)];
    let best = 0;
    for (let column = 0, at = 0; column < classCount; column++) {
      let penalty = 0;
      for (let i = 0; i < FEATURES; i++) penalty += slopes[i] * all[at++];
      if ((values[column] = penalty) < values[best]) best = column;
    }
    const least = values[best];
    let total = 0;
    for (let i = 0; i < classCount; i++) total += values[i] = Math.exp(least - values[i]);
    return { kind: 'weights', values, total, best };
  };
}

export function checkRankModel(json: Record<string, unknown>): RankModel {
  const weights = requireNumbers('ranks', json.weights, FEATURES);
  if (weights.some((weight) => weight < 0))
    throw new InputError('invalid_model', 'a weight of its "ranks" is negative.');
  return { unit: checkUnit('unit', json.unit), weights };
}

export function checkUnit(name: string, json: unknown): number {
  if (typeof json === 'number' && json > 0 && json < Infinity) return json;
  throw new InputError('invalid_model', `its "${name}" is not a positive number.`);
}
