import { rescale } from '@hedgeset/label-shift';
import { denseScores, type RowScores } from '@hedgeset/solver';
import type { Evidence } from '../example';
import type { ClassSpace } from '../kind';
import type { Recipe } from '../recipe';
import type { HeadTest } from './head-bounds';

/** Where a row's head `suffices`, its tail may be left at 0. */
export type ClassScores = (evidence: Evidence, suffices?: HeadTest) => RowScores;

/** The probabilities that sets are chosen by: the kind's reading of the evidence, then rescaled. */
export function classScoresFor(
  space: ClassSpace,
  fitted: Partial<Recipe> = {},
  isCalibrated = false,
): ClassScores {
  const scoresOf =
    space.scorer?.(fitted, isCalibrated) ?? ((evidence: Evidence) => evidence as RowScores);
  const { rescaling } = fitted;
  if (rescaling === undefined) return scoresOf;
  return (evidence) => ({
    kind: 'dense',
    values: rescale(denseScores(scoresOf(evidence), rescaling.bias.length), rescaling),
  });
}
