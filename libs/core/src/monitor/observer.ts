import { normaliseRow, type Row } from '@hedgeset/formats';
import type { ModelFile } from '../model-file';
import { EvidenceReader } from '../rows/evidence-reader';
import type { Grouping } from '../shift/grouping';
import { watchedClasses } from './profile';

/** What the monitor keeps of some predicted rows. */
export interface Traffic {
  rows: number;
  /** Each row's predicted class, in order. */
  readonly predicted: number[];
  /** The probabilities of the first rows, as many as the mix estimate can afford. */
  readonly samples: Float64Array[];
}

export class Observer {
  private readonly reader: EvidenceReader;
  private readonly classes: Grouping | undefined;

  constructor({ space, scoreType, profile }: ModelFile) {
    this.reader = new EvidenceReader(space, scoreType);
    this.classes = profile && watchedClasses(space);
  }

  /** For rows that have been predicted, and so are known to be sound. */
  observe(rows: readonly Row[], mostScores: number): Traffic {
    const traffic: Traffic = { rows: rows.length, predicted: [], samples: [] };
    const { classes } = this;
    if (classes === undefined) return traffic;
    for (const row of rows) {
      const scores = classes.scoresOf(this.reader.read(normaliseRow(row)));
      traffic.predicted.push(classes.predicted(scores));
      if (traffic.samples.length * classes.ids.length < mostScores)
        traffic.samples.push(classes.probabilities(scores));
    }
    return traffic;
  }
}
