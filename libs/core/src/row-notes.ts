import {
  kindOf,
  watchedClasses,
  type RowWatcher,
  type AnySpace,
  type Example,
} from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { ProfileBuilder } from '@hedgeset/monitor';
import { SanityCheck, type Plan } from '@hedgeset/stages';

/** What a model records of its calibration rows, whatever the promise. */
export class RowNotes {
  rows = 0;
  readonly profile: ProfileBuilder | undefined;
  readonly check: SanityCheck;
  private severalLabels: true | undefined;
  private tested: true | undefined;
  private readonly watcher: RowWatcher | undefined;

  constructor(space: AnySpace) {
    const watched = watchedClasses(space);
    this.profile = watched && new ProfileBuilder(watched);
    this.check = new SanityCheck(space);
    this.watcher = kindOf(space).watchRows?.();
  }

  /** Passes the rows on, and shows each to the others too. */
  async *watch(
    examples: AsyncIterable<Example>,
    ...others: Pick<Plan, 'add'>[]
  ): AsyncGenerator<Example> {
    for await (const example of examples) {
      if (new Set<unknown>(example.references ?? example.truth).size > 1) this.severalLabels = true;
      if (example.isTested) this.tested = true;
      this.watcher?.add(example);
      this.check.add(example);
      this.profile?.addSource(example.scores);
      this.rows++;
      for (const other of others) other.add(example);
      yield example;
    }
  }

  get recorded(): Pick<ModelFile, 'profile' | 'severalLabels' | 'tested'> {
    return {
      profile: this.profile?.build(),
      severalLabels: this.severalLabels,
      tested: this.tested,
      ...this.watcher?.recorded(),
    };
  }

  warnings(): string[] {
    return this.check.warnings();
  }
}
