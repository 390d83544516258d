import type { Example, Fitter, Recipe } from '@hedgeset/kinds';
import {
  areFewClasses,
  fitScaling,
  mixOf,
  shiftShown,
  weightsIn,
  type Scaling,
} from '@hedgeset/label-shift';
import type { Spec } from '@hedgeset/model';
import type { Target } from '../read/target';
import { requireRowsToScale, SHARE_LEFT_UNCORRECTED } from './fit-rescaling';
import { fittedRows, groupRows, targetRows } from './mix-rows';

const ROWS = { least: 30, most: 20_000, aClass: 20, leastShare: 0.1, mostShare: 0.3 };
/** With many classes each has few rows, and its bias must not follow their luck. */
const RIDGE = 10;
/** Nor may a class that they happen to lack seem to have grown many times over. */
const ROWS_ADDED = 1;

/** For `wcp`: scales the scores, and corrects them by the first half of the target. */
export function correctionFitter(
  { scaling, priorCorrect }: Spec['scores'],
  target: Target | undefined,
): Fitter | undefined {
  if (!target?.halves) return undefined;
  if (priorCorrect === false && areFewClasses(target.grouping.ids.length)) return undefined;
  const isAskedFor = priorCorrect === true || (scaling ?? 'none') !== 'none';
  return (total) => {
    const wanted = Math.max(ROWS.leastShare * total, ROWS.aClass * target.grouping.ids.length);
    return {
      rows: Math.round(Math.min(wanted, ROWS.mostShare * total, ROWS.most)),
      ...(!isAskedFor && { leastRows: ROWS.least }),
      run: (examples, recipe) =>
        fitCorrection(scaling ?? 'bcts', priorCorrect ?? true, examples, recipe, target),
    };
  };
}

function fitCorrection(
  scaling: Scaling,
  corrects: boolean,
  examples: readonly Example[],
  recipe: Recipe,
  target: Target,
): Pick<Recipe, 'rescaling' | 'mixWeights'> {
  const { grouping } = target;
  requireRowsToScale(grouping.classCount, examples.length);
  const fitted = fittedRows(recipe);
  const rows = examples.map(({ scores }) => fitted(scores));
  const labels = examples.map(({ truth }) => truth[0]);
  const rescaling =
    scaling === 'none' ? undefined : fitScaling(scaling, rows, labels, { ridge: RIDGE });
  const byColumn = (weightOf: (group: number) => number): number[] =>
    Array.from({ length: grouping.classCount }, (_, column) => weightOf(grouping.groupOf(column)));
  if (!corrects) return { rescaling, mixWeights: byColumn(() => 1) };

  const grouped = groupRows({ ...recipe, rescaling }, target);
  const source = rows.map(grouped);
  const half = targetRows(
    target.halves![0],
    (evidence) => grouped(fitted(evidence)),
    source.map((scores, i) => ({ scores, prediction: target.predicted(examples[i].scores) })),
  );
  // Where little has shifted, the estimate is mostly noise.
  const trust = (1 - SHARE_LEFT_UNCORRECTED) * shiftShown(source, half);
  const weights = weightsIn(mixOf(source, trust > 0 ? half : [], ROWS_ADDED));
  return { rescaling, mixWeights: byColumn((group) => 1 - trust + trust * weights[group]) };
}
