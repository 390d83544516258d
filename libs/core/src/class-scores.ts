import type { Space } from '@hedgeset/dag';
import { rescale } from '@hedgeset/label-shift';
import { denseScores, type RowScores } from '@hedgeset/solver';
import type { Recipe } from './recipe';
import type { Evidence } from './rows/evidence-reader';
import { Smoother, UNFITTED_SMOOTHING } from './years/smoothing';

export type ClassScores = (evidence: Evidence) => RowScores;

/** The probabilities that sets are chosen by: a row's own or its smoothed answers', then rescaled. */
export function classScoresFor(
  space: Space,
  fitted: Pick<Recipe, 'smoothing' | 'rescaling'> = {},
): ClassScores {
  const { smoothing = UNFITTED_SMOOTHING, rescaling } = fitted;
  const smoother = space.kind === 'years' ? new Smoother(space, smoothing) : undefined;
  return (evidence) => {
    const scores: RowScores =
      evidence.kind === 'answers'
        ? { kind: 'dense', values: smoother!.probabilities(evidence) }
        : (evidence as RowScores);
    return rescaling
      ? { kind: 'dense', values: rescale(denseScores(scores, rescaling.bias.length), rescaling) }
      : scores;
  };
}
