import { severalCalled, type Classes } from '@hedgeset/dag';
import {
  classesOf,
  kindOf,
  type AnySpace,
  type ColumnOrder,
  type LabelRules,
} from '@hedgeset/kinds';
import type { LabelKind } from '@hedgeset/model';
import { isList, numberIn } from '@hedgeset/rows';

export const FALLBACK = 'position-from-1';

/** What the items of a label mean under each way of reading them. */
export class LabelItems {
  /** Set where a table's columns were reordered, so that a position could count in either order. */
  headerOrder: readonly number[] | undefined;
  /** For inner nodes. Where all labels are true, those have been taken out already. */
  readonly order: ColumnOrder | undefined;
  private readonly classes: Classes;
  private readonly rules: LabelRules;

  constructor(
    space: AnySpace,
    private readonly areAllTrue: boolean,
    private readonly allowsOutside: boolean,
  ) {
    const { order, reading } = kindOf(space);
    this.order = areAllTrue ? undefined : order;
    this.classes = classesOf(space);
    this.rules = reading?.labels ?? {};
  }

  oneHotColumns(label: unknown, items: readonly unknown[]): number[] | undefined {
    if (!isList(label) || items.length !== this.classes.count) return undefined;
    if (
      (!this.areAllTrue && !this.allowsOutside && !items.includes(1)) ||
      !items.every((item) => item === 0 || item === 1)
    )
      return undefined;
    return [...items.keys()].filter((column) => items[column] === 1);
  }

  columnsOf(items: readonly unknown[], kind: LabelKind): (number | undefined)[] {
    return items.flatMap((item) => {
      const columns = kind === 'id' ? this.rules.columnsOf?.(item) : undefined;
      const found = columns ?? this.columnOf(item, kind) ?? this.innerColumns(item, kind) ?? [];
      if (typeof found === 'number' || found.length > 0) return found;
      return this.allowsOutside && this.mayBeOutside(item) ? [] : undefined;
    });
  }

  /** A node's name means the node under every reading, but among positions a number is a position. */
  innerColumns(item: unknown, kind: LabelKind): number[] | undefined {
    if (!this.order?.columnsBelow || (typeof item !== 'string' && typeof item !== 'number'))
      return undefined;
    if (kind !== 'id' && kind !== 'name' && isNumeric(item)) return undefined;
    return this.callsClass(String(item)) ? undefined : this.order.columnsBelow(String(item));
  }

  /** A class's name that does not fit the reading is a slip, and NaN is a lost label. */
  mayBeOutside(item: unknown): boolean {
    return isNumeric(item) || (typeof item === 'string' && !this.callsClass(item));
  }

  isDoubtfulNumber(item: unknown, kind: LabelKind): boolean {
    if (!isNumeric(item)) return false;
    if (this.allowsOutside)
      return (this.columnOf(item, 'position') ?? this.columnOf(item, FALLBACK)) !== undefined;
    return (kind === 'id' || kind === 'name') && this.innerColumns(item, kind) !== undefined;
  }

  private callsClass(text: string): boolean {
    const { classes } = this;
    return (
      (classes.columnOfId(text) ?? classes.columnOfName(text) ?? severalCalled(classes, text)) !==
      undefined
    );
  }

  columnOf(item: unknown, kind: LabelKind): number | undefined {
    if (typeof item !== 'string' && typeof item !== 'number' && typeof item !== 'boolean')
      return undefined;
    const { classes } = this;
    const text = String(item);
    const number = numberOf(text);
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
}

export function itemsOf(label: unknown): unknown[] {
  return isList(label) ? Array.from(label) : [label];
}

function numberOf(text: string): number {
  return /^true$/i.test(text) ? 1 : /^false$/i.test(text) ? 0 : numberIn(text.trim());
}

function isNumeric(item: unknown): boolean {
  return (
    (typeof item === 'string' || typeof item === 'number' || typeof item === 'boolean') &&
    !Number.isNaN(numberOf(String(item)))
  );
}
