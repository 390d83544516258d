import { severalCalled, type Classes } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { classesOf, kindOf, type AnySpace, type LabelRules } from '@hedgeset/kinds';
import { LABEL_KINDS, type LabelHabit, type LabelKind } from '@hedgeset/model';
import { choiceOption, type OptionTable } from '@hedgeset/options';
import { isList, numberIn } from '@hedgeset/rows';

export interface LabelOptions {
  /** Needed only when labels could be read in two ways. */
  readonly labelKind?: LabelKind;
}

export const LABEL_OPTIONS = {
  labelKind: choiceOption(LABEL_KINDS, 'how labels name the classes'),
} satisfies OptionTable<LabelOptions>;

type Meanings = ReadonlyMap<LabelKind, readonly number[]>;

export interface Readings {
  /** The columns that a label means under each way of reading it that was still possible. */
  readonly byKind: Meanings;
  /** Those columns, if they were all the same. */
  readonly agreed: readonly number[] | undefined;
}

/** A row's label beside its best-scored column. */
export interface Seen {
  readonly readings: Readings;
  readonly best: number | undefined;
}

const FALLBACK = 'position-from-1';
const MOST_LABELS_REMEMBERED = 100_000;

/**
 * Decides, once for a run of rows, whether labels are ids, names or positions. Each label rules out
 * the readings that it does not fit. Counting from 1 is believed only when nothing else is left.
 */
export class LabelReader {
  private readonly classes: Classes;
  private readonly rules: LabelRules;
  private possible: LabelKind[];
  /** Set where a table's columns were reordered, so that a position could count in either order. */
  private headerOrder: readonly number[] | undefined;
  /** What single labels mean, for as long as `possible` and `headerOrder` stay the same. */
  private readonly known = new Map<unknown, Readings>();

  constructor(
    private readonly space: AnySpace,
    private readonly stated: LabelKind | undefined,
    private readonly isUnordered = false,
    private readonly usual?: LabelHabit,
    /** Every label of a list is true, and the list may be empty. */
    private readonly areAllTrue = false,
  ) {
    this.classes = classesOf(space);
    const { unlikely = [] } = (this.rules = kindOf(space).reading?.labels ?? {});
    this.possible = stated
      ? [stated]
      : LABEL_KINDS.filter(
          (kind) => !unlikely.includes(kind) && (!isUnordered || kind === 'id' || kind === 'name'),
        );
  }

  /** The reading in use; meaningful once every label has been read. */
  get kind(): LabelKind {
    return this.possible[0];
  }

  /** Meaningful once every label has been read. */
  get habit(): LabelHabit {
    const ids = kindOf(this.space).order?.ids ?? [];
    const isAnotherPosition = (id: string, column: number): boolean =>
      (this.columnOf(id, 'position') ?? column) !== column;
    return this.kind === FALLBACK || ids.some(isAnotherPosition) ? { labelKind: this.kind } : {};
  }

  /** `hasColumns` is false for a row without scores, whose label cannot be a position among them. */
  read(label: unknown, hasColumns = true, headerOrder?: readonly number[]): Readings {
    if (headerOrder !== this.headerOrder) this.known.clear();
    this.headerOrder = headerOrder;
    if (!hasColumns && this.possible.length > 1) this.narrowTo(['id']);
    const known = this.known.get(label);
    if (known) return known;
    if (this.areAllTrue && isList(label) && label.length === 0)
      return { byKind: new Map(this.possible.map((kind) => [kind, []])), agreed: [] };
    if (
      label === undefined ||
      label === null ||
      label === '' ||
      (isList(label) && label.length === 0)
    ) {
      throw new InputError(
        'invalid_label',
        'it has no label. Give every row a "label", or a file of labels with --labels.',
      );
    }
    const readings = this.readingsOf(label, this.possible);
    const isNewlyFrom1 =
      readings.size === 1 &&
      readings.has(FALLBACK) &&
      this.stated === undefined &&
      this.usual !== undefined &&
      this.usual.labelKind !== FALLBACK;
    if (readings.size === 0 || isNewlyFrom1) throw this.unknown(label);
    if (readings.size < this.possible.length) this.narrowTo([...readings.keys()]);
    const read = { byKind: readings, agreed: this.agreedIn(readings) };
    if (typeof label !== 'object' && this.known.size < MOST_LABELS_REMEMBERED)
      this.known.set(label, read);
    return read;
  }

  /** The label's columns, if every reading that is still possible agrees on them. */
  settled({ agreed, byKind }: Readings): readonly number[] | undefined {
    return agreed ?? this.agreedIn(byKind);
  }

  private agreedIn(readings: Meanings): readonly number[] | undefined {
    const { possible } = this;
    const columns = readings.get(possible[0])!;
    for (let k = 1; k < possible.length; k++) {
      const other = readings.get(possible[k])!;
      if (other.length !== columns.length) return undefined;
      for (let i = 0; i < other.length; i++) if (other[i] !== columns[i]) return undefined;
    }
    return columns;
  }

  /** Labels that never use the first class may count from 1. If the scores say so, that needs settling. */
  refuseIfCountedFrom1(rows: readonly Seen[]): void {
    const [from0, from1] = this.hitsFrom0And1(rows);
    if (from1 - from0 <= 3 * Math.sqrt(from1 + from0)) return;
    throw new InputError(
      'ambiguous_input',
      `no label is 0, and the best score matches ${from1} of ${rows.length} labels if they count from 1 but ${from0} if they count from 0. Say which with --label-kind ${FALLBACK} or --label-kind position.`,
    );
  }

  /** Where the scores leave no doubt that labels count from 0, rows need not wait for a label that is 0. */
  ruleOutCountingFrom1(rows: readonly Seen[]): void {
    const [from0, from1] = this.hitsFrom0And1(rows);
    if (from0 - from1 > 8 * Math.sqrt(from1 + from0))
      this.narrowTo(this.possible.filter((kind) => kind !== FALLBACK));
  }

  /** How many labels are the best score's class under each reading; none unless both are in question. */
  private hitsFrom0And1(rows: readonly Seen[]): [number, number] {
    if (this.possible.length < 2 || !this.possible.includes(FALLBACK)) return [0, 0];
    if (this.usual?.labelKind === FALLBACK) return [0, 0];
    const hits = (kind: LabelKind): number =>
      rows.filter(({ readings, best }) => readings.byKind.get(kind)!.includes(best!)).length;
    return [hits(this.kind), hits(FALLBACK)];
  }

  /** No more labels will help: takes the usual reading, else gives up the fallback and refuses a real ambiguity. */
  settleNow(label: unknown, readings: Readings): readonly number[] {
    const usual = this.usual?.labelKind;
    if (usual && this.possible.includes(usual)) this.narrowTo([usual]);
    if (this.possible.length > 1) this.narrowTo(this.possible.filter((kind) => kind !== FALLBACK));
    const columns = this.settled(readings);
    if (columns) return columns;
    const meanings = this.possible.map(
      (kind) =>
        `${readings.byKind
          .get(kind)!
          .map((c) => quote(this.classes.idOf(c)))
          .join(' or ')} with --label-kind ${kind}`,
    );
    throw new InputError(
      'ambiguous_input',
      `the labels can be read in more than one way: ${quote(label)} means ${meanings.join(', and ')}. Give one of these options.`,
    );
  }

  private narrowTo(kinds: LabelKind[]): void {
    this.possible = kinds;
    this.known.clear();
  }

  private readingsOf(label: unknown, kinds: readonly LabelKind[]): Map<LabelKind, number[]> {
    const items = isList(label) ? Array.from(label) : [label];
    const hot = this.oneHotColumns(label, items);
    // Marks from a matrix, or more than two of them, cannot be a list of the classes 0 and 1.
    const isOnlyOneHot = hot !== undefined && (items.length > 2 || !Array.isArray(label));
    const readings = new Map<LabelKind, number[]>();
    if (label instanceof Float64Array && hot === undefined) return readings;
    for (const kind of kinds) {
      const columns =
        kind === 'one-hot' ? hot : isOnlyOneHot ? undefined : this.columnsOf(items, kind);
      if (columns?.every((column) => column !== undefined))
        readings.set(kind, this.areAllTrue ? [...new Set(columns)] : columns);
    }
    return readings;
  }

  private oneHotColumns(label: unknown, items: readonly unknown[]): number[] | undefined {
    if (!isList(label) || items.length !== this.classes.count) return undefined;
    if (
      (!this.areAllTrue && !items.includes(1)) ||
      !items.every((item) => item === 0 || item === 1)
    )
      return undefined;
    return [...items.keys()].filter((column) => items[column] === 1);
  }

  private columnsOf(items: readonly unknown[], kind: LabelKind): (number | undefined)[] {
    return items.flatMap((item) => {
      const columns = kind === 'id' ? this.rules.columnsOf?.(item) : undefined;
      if (columns === undefined) return this.columnOf(item, kind);
      return columns.length > 0 ? columns : undefined;
    });
  }

  private columnOf(item: unknown, kind: LabelKind): number | undefined {
    if (typeof item !== 'string' && typeof item !== 'number' && typeof item !== 'boolean')
      return undefined;
    const { classes } = this;
    const text = String(item);
    const number = /^true$/i.test(text) ? 1 : /^false$/i.test(text) ? 0 : numberIn(text.trim());
    if (kind === 'id')
      return (
        classes.columnOfId(text) ??
        // A larger number was rounded, perhaps to another class's id.
        (Math.abs(number) <= Number.MAX_SAFE_INTEGER
          ? classes.columnOfId(String(number))
          : undefined)
      );
    // Among names, an id settles one that several classes share.
    if (kind === 'name') return classes.columnOfName(text);
    if (kind === 'header-position') return this.headerOrder?.[number];
    const column = kind === FALLBACK ? number - 1 : number;
    return Number.isInteger(column) && column >= 0 && column < classes.count ? column : undefined;
  }

  private unknown(label: unknown): InputError {
    const { classes } = this;
    const shown = quote(isList(label) ? Array.from(label) : label);
    const [fitting] = this.readingsOf(label, LABEL_KINDS).keys();
    const last = classes.count - 1;
    let fault = `is not a class. Use an id like ${quote(classes.idOf(0))}, a name that only one class has, or a column position from 0 to ${last}`;
    const [several] = (isList(label) ? Array.from(label) : [label]).flatMap((item) =>
      typeof item === 'string' ? (severalCalled(classes, item) ?? []) : [],
    );
    if (fitting === undefined && several) {
      fault = several;
    } else if (fitting !== 'id' && this.rules.unlikely) {
      fault = `is not in the space, which runs from ${classes.idOf(0)} to ${classes.idOf(last)}. Mend the label, or widen --space`;
    } else if (this.isUnordered) {
      fault =
        'is not a class that any row scores. List every class, in the order that numeric labels count, with --classes';
    } else if (fitting !== undefined && fitting !== FALLBACK) {
      fault = `reads as a class's ${fitting}, but the labels are being read by ${this.kind}. Write every label the same way, or give --label-kind`;
    } else if (fitting === FALLBACK) {
      fault += `. If the labels count from 1, give --label-kind ${FALLBACK}`;
    }
    return new InputError('invalid_label', `the label ${shown} ${fault}.`);
  }
}
