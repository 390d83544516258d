import type { Classes, CompiledDag } from '@hedgeset/dag';
import { classKind } from '../classes/class-engine';
import { ScoreReader } from '../classes/score-reader';
import type { ClassSpace, Kind } from '../kind';
import { scoreFitting } from './fitting';

/** What flat spaces and hierarchies have in common. */
export function listedKind(
  classes: Classes,
  classSpace: ClassSpace,
  dagOf?: () => CompiledDag,
): Omit<Kind, 'summary'> {
  const { scorer, ...fitting } = scoreFitting(classes.count, dagOf);
  return {
    ...classKind(classes, { ...classSpace, scorer }),
    ...fitting,
    reader(scoreType) {
      const reader = new ScoreReader(classes, scoreType);
      return (row) => reader.read(row.scores, row.indices);
    },
  };
}
