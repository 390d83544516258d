// Labels that name no one class: inner nodes, and those outside the space.
import { InputError, quote, quoteSome } from '@hedgeset/errors';
import type { Example, Fitter } from '@hedgeset/kinds';
import { UNSETTLED_LABELS } from '@hedgeset/model';
import { isList } from '@hedgeset/rows';

const LABELS_SHOWN = 4;
/** A few rows of feedback may all be outside by chance. */
const ROWS_TO_DOUBT_THE_SPACE = 10;

/** Counts them in a run of rows. */
export class UnsettledLabels {
  private rows = 0;
  private readonly counts = { inner: 0, outside: 0 };
  private readonly shown = new Set<string>();

  add({ unsettled, innerTruth }: Example, label: unknown): void {
    this.rows++;
    if (unsettled || innerTruth) this.counts[unsettled ?? 'inner']++;
    if (unsettled === 'outside' && this.shown.size < LABELS_SHOWN)
      this.shown.add(String(isList(label) ? Array.from(label) : label));
  }

  /** How they were counted, for figures that come without a model's statement. */
  statements(kinds: readonly ('inner' | 'outside')[] = ['inner', 'outside']): string[] {
    return kinds
      .filter((kind) => this.counts[kind] > 0)
      .map(
        (kind) =>
          `${UNSETTLED_LABELS[kind]} That applies to ${this.counts[kind]} of ${this.rows} rows.`,
      );
  }

  warnings(): string[] {
    const { outside } = this.counts;
    if (2 * outside <= this.rows || this.rows < ROWS_TO_DOUBT_THE_SPACE) return [];
    return [
      `${outside} of ${this.rows} labels are not in the space, such as ${quoteSome([...this.shown])}. If they are meant as classes, check --space and --label-kind.`,
    ];
  }
}

/** Scores are fitted to the rows whose class is known. */
export function onSettledLabels(fitter: Fitter | undefined): Fitter | undefined {
  if (fitter === undefined) return undefined;
  return (total) => {
    const fit = fitter(total);
    return (
      fit && {
        ...fit,
        run(examples, ...rest) {
          const settled = examples.filter(({ unsettled }) => !unsettled);
          return settled.length === 0 && examples.length > 0 ? {} : fit.run(settled, ...rest);
        },
      }
    );
  };
}

export function refuseInnerLabel({ id, unsettled }: Example): void {
  if (unsettled !== 'inner') return;
  throw new InputError(
    'invalid_label',
    `The row with id ${quote(id)} has a label that is an inner node, and thresholds by class and p-values need its class. Label it with a class, or use one threshold for all classes.`,
  );
}
