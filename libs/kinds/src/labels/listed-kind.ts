import type { Classes } from '@hedgeset/dag';
import { classKind } from '../classes/class-engine';
import { ScoreReader } from '../classes/score-reader';
import type { ClassSpace, Kind } from '../kind';

/** What flat spaces and hierarchies have in common. */
export function listedKind(classes: Classes, classSpace: ClassSpace): Omit<Kind, 'summary'> {
  return {
    ...classKind(classes, classSpace),
    reader(scoreType) {
      const reader = new ScoreReader(classes, scoreType);
      return (row) => reader.read(row.scores, row.indices);
    },
  };
}
