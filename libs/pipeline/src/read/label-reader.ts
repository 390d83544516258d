import { severalCalled, type Classes } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { classesOf, kindOf, type AnySpace, type LabelRules } from '@hedgeset/kinds';
import { LABEL_KINDS, type LabelHabit, type LabelKind } from '@hedgeset/model';
import { choiceOption, type OptionTable } from '@hedgeset/options';
import { isList } from '@hedgeset/rows';
import { FALLBACK, itemsOf, LabelItems } from './label-items';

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
  readonly label: unknown;
  readonly readings: Readings;
  readonly best: number | undefined;
}

/** A reading must fit this many distinct labels before it can outvote another. */
const LABELS_TO_OUTVOTE = 3;
const MOST_LABELS_REMEMBERED = 100_000;

/**
 * Decides, once for a run of rows, whether labels are ids, names or positions. Each label rules out
 * the readings that it does not fit. Counting from 1 is believed only when nothing else is left.
 * Where labels may be outside the space a number rules out nothing, and the readings are put to a vote.
 */
export class LabelReader {
  private readonly classes: Classes;
  private readonly rules: LabelRules;
  private readonly items: LabelItems;
  private possible: LabelKind[];
  /** What single labels mean, for as long as `possible` and `headerOrder` stay the same. */
  private readonly known = new Map<unknown, Readings>();
  /** A number was seen that, on its own, a later run could read in another way. */
  private hasDoubtfulNumber = false;

  constructor(
    private readonly space: AnySpace,
    private readonly stated: LabelKind | undefined,
    private readonly isUnordered = false,
    private readonly usual?: LabelHabit,
    /** Every label of a list is true, and the list may be empty. */
    private readonly areAllTrue = false,
    /** A label that is not in the space means no column. */
    private readonly allowsOutside = false,
  ) {
    this.items = new LabelItems(space, areAllTrue, allowsOutside);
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
      (this.items.columnOf(id, 'position') ?? column) !== column;
    const mayNumberNodes =
      this.items.order?.columnsBelow !== undefined &&
      this.classes.hasNumberIds &&
      this.kind === 'id';
    const isNeeded =
      this.kind === FALLBACK ||
      this.hasDoubtfulNumber ||
      mayNumberNodes ||
      ids.some(isAnotherPosition);
    return isNeeded ? { labelKind: this.kind } : {};
  }

  /** `hasColumns` is false for a row without scores, whose label cannot be a position among them. */
  read(label: unknown, hasColumns = true, headerOrder?: readonly number[]): Readings {
    if (headerOrder !== this.items.headerOrder) this.known.clear();
    this.items.headerOrder = headerOrder;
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
    this.hasDoubtfulNumber ||= itemsOf(label).some((item) =>
      this.items.isDoubtfulNumber(item, this.kind),
    );
    const read = { byKind: readings, agreed: this.agreedIn(readings) };
    if (typeof label !== 'object' && this.known.size < MOST_LABELS_REMEMBERED)
      this.known.set(label, read);
    return read;
  }

  /** The label's columns, if every reading that is still possible agrees on them. */
  settled({ agreed, byKind }: Readings): readonly number[] | undefined {
    return agreed ?? this.agreedIn(byKind);
  }

  /** The inner nodes that a settled label names, each with the columns below it. */
  innerNodesIn(label: unknown, kind = this.kind): [node: string, columns: number[]][] {
    if (kind === 'one-hot') return [];
    return itemsOf(label).flatMap((item) => {
      const columns = this.items.innerColumns(item, kind);
      return columns ? [[String(item), columns]] : [];
    });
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

  /** Where labels may be outside: keeps the readings that fit the most distinct labels. Until `isLast`, only a clear lead counts. */
  vote(rows: readonly Seen[], isLast: boolean): void {
    if (!this.allowsOutside) return;
    const votes = new Map(
      this.possible.map((kind) => {
        const fitting = rows.filter(({ readings }) => readings.byKind.get(kind)!.length > 0);
        return [kind, new Set(fitting.map(({ label }) => String(label))).size];
      }),
    );
    const keep = (least: (most: number) => number): void => {
      const rivals = this.possible.filter((kind) => kind !== FALLBACK);
      const needed = least(Math.max(...rivals.map((kind) => votes.get(kind)!)));
      this.narrowTo(
        this.possible.filter((kind) => kind === FALLBACK || votes.get(kind)! >= needed),
      );
    };
    keep((most) => (most >= LABELS_TO_OUTVOTE ? most / 2 : 0));
    if (!isLast) return;
    this.takeUsual();
    keep((most) => most);
  }

  private takeUsual(): void {
    const usual = this.usual?.labelKind;
    if (usual && this.possible.includes(usual)) this.narrowTo([usual]);
  }

  /** Labels that never use the first class may count from 1. If the scores say so, that needs settling. */
  refuseIfCountedFrom1(rows: readonly Seen[]): void {
    const [from0, from1] = this.hitsFrom0And1(rows);
    if (from1 - from0 <= 3 * Math.sqrt(from1 + from0)) return;
    throw new InputError(
      'ambiguous_input',
      `${this.allowsOutside ? '' : 'no label is 0, and '}the best score matches ${from1} of ${rows.length} labels if they count from 1 but ${from0} if they count from 0. Say which with --label-kind ${FALLBACK} or --label-kind position.`,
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
    const rivals = this.possible.filter((kind) => kind !== FALLBACK);
    // Many rows that only one side takes for a class would give it hits by chance.
    const shared = rows.filter(({ readings: { byKind } }) =>
      [[FALLBACK] as const, rivals].every((side) =>
        side.some((kind) => byKind.get(kind)!.length > 0),
      ),
    );
    const hits = (kind: LabelKind): number =>
      shared.filter(({ readings, best }) => readings.byKind.get(kind)!.includes(best!)).length;
    return [Math.max(...rivals.map(hits)), hits(FALLBACK)];
  }

  /** No more labels will help: takes the usual reading, else gives up the fallback and refuses a real ambiguity. */
  settleNow(label: unknown, readings: Readings): readonly number[] {
    this.takeUsual();
    if (this.usual) {
      // A model that recalls nothing of numbered nodes goes on reading a number as a class.
      const asClass = this.possible.filter((kind) => this.innerNodesIn(label, kind).length === 0);
      if (asClass.some((kind) => kind !== FALLBACK)) this.narrowTo(asClass);
    }
    if (this.possible.length > 1) this.narrowTo(this.possible.filter((kind) => kind !== FALLBACK));
    const columns = this.settled(readings);
    if (columns) return columns;
    const meaningOf = (kind: LabelKind): string =>
      this.innerNodesIn(label, kind).length > 0
        ? 'an inner node'
        : readings.byKind
            .get(kind)!
            .map((c) => quote(this.classes.idOf(c)))
            .join(' or ') || 'no class';
    const meanings = this.possible.map((kind) => `${meaningOf(kind)} with --label-kind ${kind}`);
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
    const items = itemsOf(label);
    const hot = this.items.oneHotColumns(label, items);
    // Marks from a matrix, or more than two of them, cannot be a list of the classes 0 and 1.
    const isOnlyOneHot = hot !== undefined && (items.length > 2 || !Array.isArray(label));
    const readings = new Map<LabelKind, number[]>();
    if (label instanceof Float64Array && hot === undefined) return readings;
    for (const kind of kinds) {
      const columns =
        kind === 'one-hot' ? hot : isOnlyOneHot ? undefined : this.items.columnsOf(items, kind);
      if (columns?.every((column) => column !== undefined))
        readings.set(kind, columns.length > 1 ? [...new Set(columns)] : columns);
    }
    return readings;
  }

  private unknown(label: unknown): InputError {
    const { classes } = this;
    const shown = quote(isList(label) ? Array.from(label) : label);
    const [fitting] = [...this.readingsOf(label, LABEL_KINDS)].flatMap(([kind, columns]) =>
      columns.length > 0 ? kind : [],
    );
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
    const couldBeOutside =
      !this.allowsOutside &&
      !this.areAllTrue &&
      !several &&
      (fitting ?? FALLBACK) === FALLBACK &&
      this.items.mayBeOutside(label);
    const hint = couldBeOutside
      ? ' If some rows belong to no class, calibrate with --max-size and --outside-labels miss.'
      : '';
    return new InputError('invalid_label', `the label ${shown} ${fault}.${hint}`);
  }
}
