import { oncePer } from '@hedgeset/dag';
import type { Evidence } from './example';
import type { Recipe } from './recipe';
import { kindOf } from './registry';

export type Sureness = (evidence: Evidence) => number;

/** How sure a model is of a row, as it is shown: for labels, on the scale of the masses of a set's nodes. */
export const surenessBy = oncePer((recipe: Recipe): Sureness => {
  const kind = kindOf(recipe.space);
  return kind.fitting?.sureness?.(recipe) ?? ((evidence) => kind.sureness(evidence));
});

/** The sureness that its bands of difficulty are cut on. */
export function bandSurenessBy(recipe: Recipe): Sureness {
  const kind = kindOf(recipe.space);
  return kind.fitting?.hasFittedBands?.(recipe)
    ? surenessBy(recipe)
    : (evidence) => kind.sureness(evidence);
}
