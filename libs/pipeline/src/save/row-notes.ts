import { kindOf, watchedClasses, type Example, type RowWatcher } from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { ProfileBuilder } from '@hedgeset/monitor';
import type { Reading } from '../read/examples';
import { SanityCheck } from '../read/sanity-check';

const MANY_UNLABELLED = 0.2;

/** What a model records of its calibration rows, whatever the promise. */
export class RowNotes {
  rows = 0;
  readonly profile: ProfileBuilder | undefined;
  readonly check: SanityCheck;
  private withSeveral = 0;
  private withNone = 0;
  private innerLabels: true | undefined;
  private tested: true | undefined;
  private readonly watcher: RowWatcher | undefined;

  constructor(private readonly reading: Reading) {
    const { space } = reading;
    const watched = watchedClasses(space);
    this.profile = watched && new ProfileBuilder(watched);
    this.check = new SanityCheck(space);
    this.watcher = kindOf(space).fitting?.watchRows?.();
  }

  add(example: Example): void {
    const labels: readonly unknown[] = example.references ?? example.truth;
    if (example.unsettled === 'inner' || example.innerTruth?.length) this.innerLabels = true;
    else if (labels.length > 1 && new Set(labels).size > 1) this.withSeveral++;
    if (example.truth.length === 0 && !example.innerTruth) this.withNone++;
    if (example.isTested) this.tested = true;
    this.watcher?.add(example);
    this.check.add(example);
    this.profile?.addSource(example.scores);
    this.rows++;
  }

  get recorded(): Pick<ModelFile, 'profile' | 'severalLabels' | 'innerLabels' | 'tested'> {
    return {
      profile: this.profile?.build(),
      severalLabels: (this.withSeveral > 0 && !this.reading.multiLabel) || undefined,
      innerLabels: this.innerLabels,
      tested: this.tested,
      ...this.watcher?.recorded(),
    };
  }

  warnings(): string[] {
    const { rows, withSeveral, withNone, reading } = this;
    const warnings = this.check.warnings();
    if (!reading.multiLabel && 2 * withSeveral > rows && kindOf(reading.space).order) {
      warnings.push(
        `${withSeveral} of ${rows} rows have several labels, and any one of them counts as right. If all are true, give --multi-label recall or all.`,
      );
    }
    if (reading.multiLabel && withNone > MANY_UNLABELLED * rows) {
      warnings.push(
        `${withNone} of ${rows} rows have no label, and count as fully covered. The other rows may be missed more often than epsilon.`,
      );
    }
    return warnings;
  }
}
