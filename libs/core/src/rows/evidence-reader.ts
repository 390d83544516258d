import type { Space } from '@hedgeset/dag';
import { readTokens, type Row } from '@hedgeset/formats';
import type { RowScores } from '@hedgeset/solver';
import { readCompletion, type Completion } from '../programs/completion';
import {
  evidenceFromChoices,
  evidenceFromReply,
  evidenceFromSamples,
  type YearEvidence,
} from '../years/year-evidence';
import { invalid, type ScoreType } from './probabilities';
import { ScoreReader } from './score-reader';

/** What a model said about one input. */
export type Evidence = RowScores | YearEvidence | Completion;

/** Checks whichever of a row's fields the space reads. */
export class EvidenceReader {
  private readonly scores: ScoreReader;

  constructor(
    readonly space: Space,
    readonly type: ScoreType,
  ) {
    this.scores = new ScoreReader(space, type);
  }

  read(row: Row): Evidence {
    const { space } = this;
    if (space.kind === 'code') return readCompletion(row);
    if (space.kind !== 'years' || row.scores !== undefined)
      return this.scores.read(row.scores, row.indices);
    if (row.samples !== undefined) return evidenceFromSamples(row.samples, space);
    if (row.response !== undefined) return evidenceFromReply(row.response, space);
    if (row.tokens !== undefined)
      return evidenceFromChoices([readTokens(row.tokens, row.logprobs)], space);
    throw invalid('it has no "scores", "samples" or "response". Give one of them.');
  }
}
