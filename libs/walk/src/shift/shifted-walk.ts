import { InputError, quote } from '@hedgeset/errors';
import {
  bbse,
  boxRegion,
  conditionalCells,
  greatestWeight,
  jointCells,
  labelCountsOf,
  momentsOf,
  requireEveryClass,
  weightsIn,
  withRegion,
  type Confusion,
  type IntervalMethod,
  type Mix,
  type WeightBox,
  type WeightRegion,
} from '@hedgeset/label-shift';
import { argmax, dot, type Random } from '@hedgeset/stats';
import { allowedMisses, atMostMisses, type ErrorRates } from '../miss-count';
import { lastPassingStep, type MissedSpans, type WalkTest } from '../walk';
import { chernoffTest, rejectionTest, weightedQuantileTest } from './weighted-tests';

export const SHIFT_METHODS = ['region', 'ps-w', 'ps-c', 'ps-r', 'wcp', 'robust-wcp'] as const;
export type ShiftMethod = (typeof SHIFT_METHODS)[number];

export interface ShiftedWalk {
  readonly method: ShiftMethod;
  readonly intervals: IntervalMethod;
  /** With a `delta` for every method but `wcp` and `robust-wcp`. */
  readonly rates: ErrorRates;
  readonly confusion: Confusion;
  readonly spans: readonly MissedSpans[];
  readonly labels: ArrayLike<number>;
  readonly lastStep: number;
  readonly random: Random;
}

export interface ShiftedStep {
  readonly step: number;
  readonly weights: WeightBox;
}

/** Without a delta, `robust-wcp` spends this share of epsilon on the region missing the true weights. */
const REGION_SHARE_OF_EPSILON = 0.1;

/** The walk under label shift: the same paths, with a test that weighs misses by class. */
export async function walkUnderShift(walk: ShiftedWalk): Promise<ShiftedStep> {
  const { confusion, labels, intervals, random } = walk;
  const { epsilon, delta = epsilon * REGION_SHARE_OF_EPSILON } = walk.rates;
  const count = confusion.classes.length;
  requireEveryClass(confusion.classes, labelCountsOf(confusion));
  // Si et al. give the walk's test the same part of delta as each of the K² + K intervals.
  const testDelta = delta / (count * (count + 1) + 1);

  switch (walk.method) {
    case 'region':
      return withRegion(conditionalCells(confusion, delta / 2), intervals, (region) =>
        walkWith(walk, region, (bound) =>
          chernoffTest(region, bound, labels, { epsilon, delta: delta / 2 }),
        ),
      );
    case 'ps-w':
      return withRegion(jointCells(confusion, delta - testDelta), intervals, (region) =>
        walkWith(walk, region, (bound) =>
          rejectionTest(region.box, bound, labels, { epsilon, delta: testDelta }, random),
        ),
      );
    case 'ps-c':
      return withRegion(jointCells(confusion, delta - testDelta), intervals, (region) =>
        walkWith(walk, region, (bound) =>
          atMostMisses(
            allowedMisses(labels.length, { epsilon: epsilon / bound, delta: testDelta }),
          ),
        ),
      );
    case 'ps-r': {
      const region = pointRegion(confusion);
      return walkWith(walk, region, (bound) =>
        rejectionTest(region.box, bound, labels, { epsilon, delta }, random),
      );
    }
    case 'wcp': {
      const region = pointRegion(confusion);
      return walkWith(byFirstMiss(walk), region, (bound) =>
        weightedQuantileTest(region, bound, labels, epsilon),
      );
    }
    case 'robust-wcp': {
      const regionDelta = Math.min(delta, epsilon / 2);
      return withRegion(jointCells(confusion, regionDelta), intervals, (region) =>
        walkWith(byFirstMiss(walk), region, (bound) =>
          weightedQuantileTest(region, bound, labels, epsilon - regionDelta),
        ),
      );
    }
  }
}

export interface MixWalk extends Pick<ShiftedWalk, 'spans' | 'labels' | 'lastStep'> {
  readonly classes: readonly string[];
  readonly mix: Mix;
  readonly epsilon: number;
}

/** `wcp` for an estimated mix. The new row has a target row's mean weight, as the greatest of many estimates is mostly noise. */
export function walkByMix({ classes, mix, labels, spans, epsilon, lastStep }: MixWalk): number {
  const weights = Float64Array.from(weightsIn(mix));
  const region = boxRegion({ lower: weights, upper: weights });
  const test = weightedQuantileTest(region, dot(mix.target, weights), labels, epsilon);
  if (test.passes()) return lastPassingStep(firstMisses(spans), test, lastStep);
  const heaviest = argmax(weights.map((weight, k) => weight * mix.target[k]));
  throw new InputError(
    'too_few_rows',
    `${labels.length} source rows are too few for wcp, even with no miss: ${quote(classes[heaviest])} seems ${Number(weights[heaviest].toPrecision(3))} times as common in the target. Add rows, above all of that class, or raise epsilon.`,
  );
}

function pointRegion(confusion: Confusion): WeightRegion {
  const weights = bbse(momentsOf(confusion));
  return boxRegion({ lower: weights, upper: weights });
}

/** A quantile needs nested sets, so a row counts as missed from its first miss on. */
function firstMisses(paths: readonly MissedSpans[]): MissedSpans[] {
  return paths.map((spans) => spans.slice(0, 1));
}

function byFirstMiss(walk: ShiftedWalk): ShiftedWalk {
  return { ...walk, spans: firstMisses(walk.spans) };
}

function walkWith(
  walk: ShiftedWalk,
  { box }: WeightRegion,
  testFor: (bound: number) => WalkTest,
): ShiftedStep {
  const { classes } = walk.confusion;
  const greatest = greatestWeight(classes, box);
  // True weights average 1, so the greatest is never below that.
  const test = testFor(Math.max(1, greatest));
  if (test.passes())
    return { step: lastPassingStep(walk.spans, test, walk.lastStep), weights: box };
  throw new InputError(
    'too_few_rows',
    `${walk.labels.length} source rows are too few for ${walk.method}, even with no miss: ${quote(classes[box.upper.indexOf(greatest)])} may be ${Number(greatest.toPrecision(3))} times as common in the target. Add rows, raise epsilon, group the classes with --shift-groups, or try another --shift-method${walk.method === 'wcp' ? '' : ', such as wcp, which needs the fewest and has no guarantee'}.`,
  );
}
