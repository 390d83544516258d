import { isText } from '../tables/cells';
import type { ClassList } from './class-table';
import { likeliestName, saysId } from './field-names';
import type { HierarchyOptions } from './hierarchy-options';
import { edgesOf, isUnique, type Field, type Link } from './links';
import type { Reading } from './reading';
import type { Edge } from './sense';

/** The field of names: the one asked for, else one called so, else the only one of varied text. */
function namesAmong(fields: readonly Field[], { nameField }: HierarchyOptions): Field | undefined {
  const called = nameField ?? likeliestName(fields.map(({ name }) => name));
  if (called !== undefined) return fields.find(({ name }) => name === called);
  const texts = fields.filter(
    ({ values }) =>
      values.every((row) => row.length === 1 && isText(row[0])) &&
      new Set(values.flat()).size > 0.75 * values.length,
  );
  return texts.length === 1 ? texts[0] : undefined;
}

function nodeList(
  form: string,
  fields: readonly Field[],
  { id, field }: { id: Field; field?: Field },
  edges: readonly Edge[],
  options: HierarchyOptions,
): Reading {
  const others = fields.filter((other) => other !== id && other !== field);
  const names = namesAmong(others, options);
  const nodes = id.values.map(([value]) => value);
  const named = nodes.flatMap((node, row) =>
    names?.values[row][0] ? [[node, names.values[row][0]] as const] : [],
  );
  return {
    form,
    definition: { nodes, edges, ...(names && { names: Object.fromEntries(named) }) },
    unread: others
      .filter((other) => other !== names)
      .map(({ name }) => name)
      .filter(Boolean),
  };
}

/** One node a row, joined by a link that `chooseLink` gave. */
export function fromLink(fields: readonly Field[], link: Link, options: HierarchyOptions): Reading {
  const form = `nodes by ${link.id.name || 'the first column'}, linked by ${link.field.name}`;
  return nodeList(form, fields, link, edgesOf(link)!, options);
}

/** Each code below the longest other code that starts it. Nothing unless all but the shortest have one. */
function edgesOfCodes(codes: readonly string[]): Edge[] | undefined {
  if (!codes.every((code) => /^(?=.*\d)[A-Z\d][A-Z\d.-]{0,19}$/.test(code))) return undefined;
  const owners = new Map(codes.map((code) => [code, code]));
  const lengths = new Map(codes.map((code) => [code, code.length]));
  for (const code of codes) {
    // A sector may span several prefixes, as "31-33" does.
    const [, first, last] = /^([1-9]\d)-(\d\d)$/.exec(code) ?? [];
    for (let prefix = Number(first); prefix <= Number(last); prefix++)
      owners.set(String(prefix), code);
    if (first) lengths.set(code, first.length);
  }
  const shortest = [...lengths.values()].reduce((least, length) => Math.min(least, length));
  const edges: Edge[] = [];
  for (const code of codes.filter((other) => lengths.get(other)! > shortest)) {
    let end = code.length - 1;
    while (end > 0 && !owners.has(code.slice(0, end))) end--;
    if (end === 0) return undefined;
    edges.push([owners.get(code.slice(0, end))!, code]);
  }
  // Serial numbers start one another too, but leave few gaps.
  const numbers = codes.map((code) => Number(/^[A-Z]*([1-9]\d*|0)$/.exec(code)?.[1]));
  const areSerial = numbers.reduce((most, number) => Math.max(most, number)) < 3 * codes.length;
  return !areSerial && edges.length >= Math.max(2, codes.length / 2) ? edges : undefined;
}

/** Codes that spell out their own ancestry, as NAICS's and ICD's do. */
export function fromCodes(
  fields: readonly Field[],
  options: HierarchyOptions,
): Reading | undefined {
  const candidates = fields.filter(({ name }, at) =>
    options.idField === undefined ? at === 0 || saysId(name) : name === options.idField,
  );
  for (const id of candidates.filter(isUnique)) {
    const edges = id.values.length > 0 && edgesOfCodes(id.values.map(([code]) => code));
    if (edges) return nodeList('codes that extend their parents', fields, { id }, edges, options);
  }
  return undefined;
}

/** What looks like a list of classes is a hierarchy if its codes extend one another. */
export function fromCodedClasses({ ids, names }: ClassList): Reading | undefined {
  // In fixed-width lines, such as "A00   Cholera", the code is the first word.
  const cut = names.map((line) => /^(\S+)\s+(?:- )?(.*)/.exec(line) ?? []);
  const columns = ids
    ? { code: ids, name: names }
    : { code: cut.map(([, code = '']) => code), name: cut.map(([, , name]) => name) };
  const fields = Object.entries(columns).map(([name, texts]) => ({
    name,
    values: texts.map((text) => [text]),
  }));
  return fromCodes(fields, {});
}
