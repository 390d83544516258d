import { cutTreeOf, type CodeParser } from '@hedgeset/dag';
import { InputError, requireNumbers } from '@hedgeset/errors';
import type { RowWatcher } from '../kind';
import { costedSamples } from './sample-costs';
import { samplesOf, withinLimits, type CodeEvidence } from './samples';
import { costedCode, type CostedCode } from './token-costs';

/** What a model recalls of its rows, as a threshold for one form of evidence says nothing of another. */
export interface EvidenceForm {
  /** Costs come from agreement. Without this they come from the first choice's log-probabilities. */
  readonly fromSamples?: true;
  /** The fewest and the most samples in a calibration row. */
  readonly sampleCounts?: readonly number[];
}

export function checkForm({ fromSamples, sampleCounts }: Record<string, unknown>): EvidenceForm {
  return {
    ...(fromSamples === true && { fromSamples }),
    ...((fromSamples === true || sampleCounts !== undefined) && {
      sampleCounts: requireNumbers('sampleCounts', sampleCounts, 2),
    }),
  };
}

export function watchSampleCounts(): RowWatcher<CodeEvidence> {
  let [least, most] = [Infinity, 0];
  return {
    add({ scores }) {
      const count = samplesOf(scores).length;
      [least, most] = [Math.min(least, count), Math.max(most, count)];
    },
    recorded: () => ({ sampleCounts: [least, most] }),
  };
}

/**
 * Whether the row has about as many samples as calibration saw. Where that number varied, a short
 * row is an ordinary one, and gives false; any other stray is a mistake, and is refused.
 */
export function hasUsualCount(evidence: CodeEvidence, [least, most]: readonly number[]): boolean {
  const count = samplesOf(evidence).length;
  const slack = most - least + Math.floor(least / 5);
  if (least - slack <= count && count <= most + slack) return true;
  if (count < least && least < most) return false;
  throw new InputError(
    'invalid_scores',
    `it has ${count} ${count === 1 ? 'sample' : 'samples'}, and the model was calibrated on rows with ${least === most ? least : `${least} to ${most}`}, so its promise would not hold. Give as many, or calibrate on rows like this one.`,
  );
}

/** Leaves only the hole that takes everything, which is never wrong. */
export function uncuttable(code: CostedCode): CostedCode {
  const tree = cutTreeOf({ ...code.parsed, isValid: false });
  return { ...code, tree, tokenCost: new Float64Array(1) };
}

export function costedAs(
  parser: CodeParser,
  evidence: CodeEvidence,
  fromSamples: boolean,
): CostedCode {
  if (fromSamples) return costedSamples(parser, evidence.prefix, samplesOf(withinLimits(evidence)));
  const completion = evidence.kind === 'completion' ? evidence : evidence.first;
  if (completion) return costedCode(parser, completion);
  throw new InputError(
    'invalid_scores',
    'it has no log-probabilities, and this model goes by them. Ask the server for them, or calibrate on rows that all have none, without --cost tokens.',
  );
}
