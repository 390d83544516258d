/** The score columns of a space. Numbered spaces never list them, as there may be a billion. */
export interface Classes {
  readonly count: number;
  /** Some class is called by a number, which could be mistaken for a position. */
  readonly hasNumberIds: boolean;
  idOf(column: number): string;
  columnOfId(id: string): number | undefined;
  nameOf(column: number): string;
  /** A name that no other class shares; failing that, a name or id in another case or spacing. */
  columnOfName(name: string): number | undefined;
  /** In a numbered space, the class as a range of one number. */
  rangeOf?(column: number): { from: number; to: number };
}

export function listedClasses(ids: readonly string[], name: (id: string) => string): Classes {
  const byId = new Map(ids.map((id, column) => [id, column]));
  const names = ids.map(name);
  const byName = uniqueColumns(names.map((text) => [text]));
  let bySpelling: Map<string, number | undefined> | undefined;
  return {
    count: ids.length,
    hasNumberIds: ids.some((id) => /^\d+$/.test(id)),
    idOf: (column) => ids[column],
    nameOf: (column) => names[column],
    columnOfId: (id) => byId.get(id),
    columnOfName(text) {
      if (byName.has(text)) return byName.get(text);
      bySpelling ??= uniqueColumns(ids.map((id, i) => [id, names[i]].map(looseSpelling)));
      // A whole path, as a taxonomy writes it, also finds the class at its end.
      return (
        bySpelling.get(looseSpelling(text)) ??
        bySpelling.get(looseSpelling(text.slice(text.lastIndexOf('>') + 1)))
      );
    },
  };
}

/** What is left of a name after a spreadsheet or R has recased it or replaced its spaces. */
export function looseSpelling(text: string): string {
  return text
    .normalize('NFC')
    .trim()
    .toLowerCase()
    .replace(/(?<=[^\d\s_.-])[\s_.-]+|[\s_.-]+(?=[^\d\s_.-])/g, ' ');
}

function uniqueColumns(spellings: readonly string[][]): Map<string, number | undefined> {
  const columns = new Map<string, number | undefined>();
  spellings.forEach((texts, column) => {
    for (const text of new Set(texts)) columns.set(text, columns.has(text) ? undefined : column);
  });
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
