import {
  kindOf,
  watchedClasses,
  type Evidence,
  type Grouping,
  type PredictionSet,
} from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { normaliseRow, type Row } from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';

/** What the monitor keeps of some predicted rows. */
export interface Traffic {
  rows: number;
  /** How many of them got "not sure". */
  abstained?: number;
  /** Each row's predicted class, in order. A row in which nothing could be read has `~k` for the class k that it falls to. */
  readonly predicted: number[];
  /** The probabilities of the first rows, as many as the mix estimate can afford. Top-k rows stay short. */
  readonly samples: RowScores[];
}

export class Observer {
  /** How many probabilities a sample stands for. */
  readonly classCount: number;
  private readonly read: (row: Row) => Evidence;
  private readonly classes: Grouping | undefined;

  constructor(file: ModelFile) {
    const { space, scoreType, profile } = file;
    this.read = kindOf(space).reader(scoreType, file);
    this.classes = profile && watchedClasses(space);
    this.classCount = this.classes?.ids.length ?? 0;
  }

  /** For rows that have been predicted, and so are known to be sound. */
  observe(rows: readonly Row[], mostScores: number, sets: readonly PredictionSet[] = []): Traffic {
    const abstained = sets.filter((set) => set.abstained).length;
    const traffic: Traffic = { rows: rows.length, abstained, predicted: [], samples: [] };
    const { classes } = this;
    if (classes === undefined) return traffic;
    for (const row of rows) {
      const evidence = this.read(normaliseRow(row));
      const scores = classes.scoresOf(evidence);
      const predicted = classes.predicted(scores);
      traffic.predicted.push(evidence.values.length > 0 ? predicted : ~predicted);
      if (traffic.samples.length * this.classCount >= mostScores) continue;
      const isShort = classes.isByClass && scores.kind === 'sparse';
      traffic.samples.push(
        isShort ? scores : { kind: 'dense', values: classes.probabilities(scores) },
      );
    }
    return traffic;
  }
}
