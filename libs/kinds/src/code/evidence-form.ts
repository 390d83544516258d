import type { CodeParser } from '@hedgeset/dag';
import { InputError, requireNumbers } from '@hedgeset/errors';
import type { RowWatcher } from '../kind';
import { costedSamples } from './sample-costs';
import { samplesOf, type CodeEvidence } from './samples';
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

/** Allows for a few lost samples, and for as much variety again as calibration saw. */
export function requireUsualCount(evidence: CodeEvidence, [least, most]: readonly number[]): void {
  const count = samplesOf(evidence).length;
  const slack = most - least + Math.floor(least / 5);
  if (least - slack <= count && count <= most + slack) return;
  throw new InputError(
    'invalid_scores',
    `it has ${count} ${count === 1 ? 'sample' : 'samples'}, and the model was calibrated on rows with ${least === most ? least : `${least} to ${most}`}, so its promise would not hold. Give as many, or calibrate on rows like this one.`,
  );
}

export function costedAs(
  parser: CodeParser,
  evidence: CodeEvidence,
  fromSamples: boolean,
): CostedCode {
  if (fromSamples) return costedSamples(parser, evidence.prefix, samplesOf(evidence));
  const completion = evidence.kind === 'completion' ? evidence : evidence.first;
  if (completion) return costedCode(parser, completion);
  throw new InputError(
    'invalid_scores',
    'it has no log-probabilities, and this model goes by them. Ask the server for them, or calibrate on rows that all have none, without --cost tokens.',
  );
}
