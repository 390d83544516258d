import { rescale } from '@hedgeset/label-shift';
import { denseScores, type RowScores } from '@hedgeset/solver';
import type { Evidence } from '../example';
import type { ClassSpace } from '../kind';
import type { Recipe } from '../recipe';
import { corrector } from './corrected';
import type { Head } from './head-bounds';

export type ClassScores = (evidence: Evidence) => RowScores;
export type LazyScores = (evidence: Evidence) => RowScores | Head;

/** The probabilities that sets are chosen by: the kind's reading of the evidence, then rescaled. */
export function lazyScoresFor(
  space: ClassSpace,
  fitted: Partial<Recipe>,
  isCalibrated: boolean,
): LazyScores {
  const scoresOf =
    space.scorer?.(fitted, isCalibrated) ?? ((evidence: Evidence) => evidence as RowScores);
  const { rescaling, mixWeights } = fitted;
  if (mixWeights) {
    const correct = corrector(mixWeights, rescaling);
    return (evidence) => correct(wholeScores(scoresOf(evidence)));
  }
  if (rescaling === undefined) return scoresOf;
  return (evidence) => ({
    kind: 'dense',
    values: rescale(denseScores(wholeScores(scoresOf(evidence)), rescaling.bias.length), rescaling),
  });
}

/** The same, with every tail worked out. */
export function classScoresFor(
  space: ClassSpace,
  fitted: Partial<Recipe> = {},
  isCalibrated = false,
): ClassScores {
  const scoresOf = lazyScoresFor(space, fitted, isCalibrated);
  return (evidence) => wholeScores(scoresOf(evidence));
}

export function wholeScores(scores: RowScores | Head): RowScores {
  return scores.kind === 'head' ? scores.withTail() : scores;
}
