import {
  kindOf,
  watchedClasses,
  type Evidence,
  type Grouping,
  type PredictionSet,
} from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { normaliseRow, type Row } from '@hedgeset/rows';

/** What the monitor keeps of some predicted rows. */
export interface Traffic {
  rows: number;
  /** How many of them got "not sure". */
  abstained?: number;
  /** Each row's predicted class, in order. */
  readonly predicted: number[];
  /** The probabilities of the first rows, as many as the mix estimate can afford. */
  readonly samples: Float64Array[];
}

export class Observer {
  private readonly read: (row: Row) => Evidence;
  private readonly classes: Grouping | undefined;

  constructor(file: ModelFile) {
    const { space, scoreType, profile } = file;
    this.read = kindOf(space).reader(scoreType, file);
    this.classes = profile && watchedClasses(space);
  }

  /** For rows that have been predicted, and so are known to be sound. */
  observe(rows: readonly Row[], mostScores: number, sets: readonly PredictionSet[] = []): Traffic {
    const abstained = sets.filter((set) => set.abstained).length;
    const traffic: Traffic = { rows: rows.length, abstained, predicted: [], samples: [] };
    const { classes } = this;
    if (classes === undefined) return traffic;
    for (const row of rows) {
      const scores = classes.scoresOf(this.read(normaliseRow(row)));
      traffic.predicted.push(classes.predicted(scores));
      if (traffic.samples.length * classes.ids.length < mostScores)
        traffic.samples.push(classes.probabilities(scores));
    }
    return traffic;
  }
}
