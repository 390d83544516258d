import type { Classes, CompiledDag } from '@hedgeset/dag';
import { hasAnswers } from '@hedgeset/rows';
import { classKind } from '../classes/class-engine';
import { ScoreReader } from '../classes/score-reader';
import type { ClassSpace, Kind } from '../kind';
import { AnswerReader } from './answers/answer-reader';
import { scoreFitting } from './fitting';

/** What flat spaces and hierarchies have in common. */
export function listedKind(
  classes: Classes,
  classSpace: ClassSpace,
  dagOf?: () => CompiledDag,
): Omit<Kind, 'summary'> {
  const { scorer, ...fitting } = scoreFitting(classes.count, dagOf);
  const answers = new AnswerReader(classes, () => classSpace.graph());
  return {
    ...classKind(classes, { ...classSpace, scorer }),
    fitting,
    reader(scoreType) {
      const reader = new ScoreReader(classes, scoreType);
      return (row) => (hasAnswers(row) ? answers.read(row) : reader.read(row.scores, row.indices));
    },
  };
}
