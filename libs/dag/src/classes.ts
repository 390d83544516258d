import { quoteSome } from '@hedgeset/errors';

/** The score columns of a space. Numbered spaces never list them, as there may be a billion. */
export interface Classes {
  readonly count: number;
  /** Some class is called by a number, which could be mistaken for a position. */
  readonly hasNumberIds: boolean;
  idOf(column: number): string;
  columnOfId(id: string): number | undefined;
  nameOf(column: number): string;
  /** A name that no other class shares; failing that, a name or id in another case or spacing, or a synonym. */
  columnOfName(name: string): number | undefined;
  /** Every class that a name could mean. */
  columnsCalled?(name: string): readonly number[];
  /** In a numbered space, the class as a range of one number. */
  rangeOf?(column: number): { from: number; to: number };
}

const LETTER = /\p{L}/u;

export function listedClasses(ids: readonly string[], name: (id: string) => string): Classes {
  // Each index waits until it is needed. Labels that are positions need none of the names in words.
  let byId: Map<string, number> | undefined;
  let amongAll: NameSearch | undefined;
  let amongNumbers: NameSearch | undefined;
  const searchWhere = (holds: (id: string) => boolean): NameSearch => {
    const entries: Entry[] = [];
    ids.forEach((id, column) => holds(id) && entries.push({ id, name: name(id), column }));
    return nameSearch(entries);
  };
  const columnsCalled = (text: string): readonly number[] =>
    /^[\d.-]+$/.test(text)
      ? (amongNumbers ??= searchWhere((id) => !(LETTER.test(id) && LETTER.test(name(id)))))(text)
      : (amongAll ??= searchWhere(() => true))(text);
  return {
    count: ids.length,
    hasNumberIds: ids.some((id) => /^\d+$/.test(id)),
    idOf: (column) => ids[column],
    nameOf: (column) => name(ids[column]),
    columnOfId: (id) => (byId ??= positionsOf(ids)).get(id),
    columnsCalled,
    columnOfName(text) {
      const columns = columnsCalled(text);
      return columns.length === 1 ? columns[0] : undefined;
    },
  };
}

function positionsOf(ids: readonly string[]): Map<string, number> {
  const positions = new Map<string, number>();
  ids.forEach((id, position) => positions.set(id, position));
  return positions;
}

interface Entry {
  readonly id: string;
  readonly name: string;
  readonly column: number;
}

type NameSearch = (text: string) => readonly number[];

function nameSearch(entries: readonly Entry[]): NameSearch {
  const byName = columnsBy(entries, ({ name }) => [name]);
  let loose: Record<'spelling' | 'synonym' | 'looseSynonym', Map<string, number[]>> | undefined;
  return (text) => {
    if (byName.has(text)) return byName.get(text)!;
    if (!loose) {
      const synonymsOf = synonymsAmong(entries);
      loose = {
        spelling: columnsBy(entries, ({ id, name }) => [id, name].map(looseSpelling)),
        synonym: columnsBy(entries, synonymsOf),
        looseSynonym: columnsBy(entries, (entry) => synonymsOf(entry).map(looseSpelling)),
      };
    }
    // A whole path, as a taxonomy writes it, also finds the class at its end.
    const spelled =
      loose.spelling.get(looseSpelling(text)) ??
      loose.spelling.get(looseSpelling(text.slice(text.lastIndexOf('>') + 1)));
    // "Cardigan" is one class's name in another case, but another's synonym to the letter.
    return spelled
      ? [...new Set([...spelled, ...(loose.synonym.get(text) ?? [])])]
      : (loose.looseSynonym.get(looseSpelling(text)) ?? []);
  };
}

/** The parts of "violin, fiddle", and the "crane" of "crane #134" where a list repeated that name. */
function synonymsAmong(entries: readonly Entry[]): (entry: Entry) => string[] {
  const stemOf = ({ name, column }: Entry): string =>
    name.endsWith(` #${column}`) ? name.slice(0, name.lastIndexOf(' #')) : name;
  const byStem = columnsBy(entries, (entry) => [stemOf(entry)]);
  return (entry) => {
    const { name } = entry;
    const stem = stemOf(entry);
    const whole = byStem.get(stem)!.length > 1 ? stem : name;
    // A number would be taken for a position.
    const parts = whole.split(/,(?!\d)/).filter((part) => LETTER.test(part));
    return [whole, ...parts.map((part) => part.trim())].filter((text) => text !== name);
  };
}

/** For a message about a name that fits several classes: which they are, and how to choose. */
export function severalCalled(classes: Classes, name: string): string | undefined {
  const ids = (classes.columnsCalled?.(name) ?? []).map((column) => classes.idOf(column));
  return ids.length > 1
    ? `could be ${quoteSome(ids)}. Give the id of the one that is meant`
    : undefined;
}

/** What is left of a name after a spreadsheet or R has recased it or replaced its spaces. */
export function looseSpelling(text: string): string {
  if (/^[a-z\d/:]*$/i.test(text)) return text.toLowerCase();
  return text
    .normalize('NFC')
    .trim()
    .toLowerCase()
    .replace(/(?<=[^\d\s_.-])[\s_.-]+|[\s_.-]+(?=[^\d\s_.-])/g, ' ');
}

function columnsBy(
  entries: readonly Entry[],
  textsOf: (entry: Entry) => string[],
): Map<string, number[]> {
  const columns = new Map<string, number[]>();
  for (const entry of entries) {
    for (const text of textsOf(entry)) {
      const known = columns.get(text);
      if (known === undefined) columns.set(text, [entry.column]);
      else if (known.at(-1) !== entry.column) known.push(entry.column);
    }
  }
  return columns;
}

export function numberedClasses(first: number, count: number, width: number): Classes {
  const idOf = (column: number): string => String(first + column).padStart(width, '0');
  return {
    count,
    hasNumberIds: true,
    idOf,
    nameOf: idOf,
    columnOfId(id) {
      const column = /^-?\d+$/.test(id) ? Number(id) - first : -1;
      return column >= 0 && column < count ? column : undefined;
    },
    columnOfName: () => undefined,
    rangeOf: (column) => ({ from: first + column, to: first + column }),
  };
}
