import { recipeOf, type LabelHabit, type Spec } from '@hedgeset/model';
import type { AnySpace, Example } from '@hedgeset/kinds';
import type { Job } from '../fit/fit';
import { planFor } from '../plans/plan-for';
import { RowNotes } from '../save/row-notes';
import { openExamples, type ExampleSource } from './examples';
import { readTarget, type TargetSource } from './target';
import type { UnsettledLabels } from './unsettled-labels';

export interface Read {
  /** Its space has its classes. */
  readonly job: Job;
  readonly examples: AsyncIterable<Example>;
  /** It has heard of the target, and not yet of the examples. */
  readonly notes: RowNotes;
  /** These three are complete once every example has been read. */
  readonly labels: { readonly habit: LabelHabit };
  readonly unsettled: UnsettledLabels;
  readonly warnings: readonly string[];
}

/** Opens the labelled rows, and reads any target. */
export async function read(
  spec: Spec,
  given: AnySpace,
  source: ExampleSource & TargetSource,
): Promise<Read> {
  const { space, ...opened } = await openExamples(
    { ...source, ...spec.scores },
    recipeOf(spec, given),
  );
  const recipe = recipeOf(spec, space);
  const notes = new RowNotes(recipe);
  const reading = { ...recipe, fit: spec.scores.fit };
  const target = spec.population && (await readTarget(source, reading, spec, notes.profile));
  return { ...opened, notes, job: { spec, recipe, target, plan: planFor(spec, target) } };
}
