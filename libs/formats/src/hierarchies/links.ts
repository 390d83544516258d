import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { saysChildren, saysId, saysMeasure, saysParent } from './field-names';
import type { HierarchyOptions } from './hierarchy-options';
import { reversed, shapeOf, type Edge } from './sense';

/** A table's column or the objects' key, with each row's values. */
export interface Field {
  readonly name: string;
  readonly values: readonly (readonly string[])[];
}

/** A field whose values are those of a unique field. */
export interface Link {
  readonly id: Field;
  readonly field: Field;
  /** As written: from each value to the id of its row. */
  readonly edges: readonly Edge[];
  /** Where an option or the field's name says so. */
  readonly pointsTo?: 'parent' | 'children';
  /** How many values are ids. */
  readonly found: number;
  /** The values that are not. */
  readonly strays: readonly string[];
  /** Rows that point nowhere, or at themselves. */
  readonly ends: number;
  /** Another field names the groups that this one numbers, so the numbers match ids by chance. */
  readonly numbersGroups?: boolean;
}

export const NO_PARENT = /^(?:|null|NULL|NA|None)$/;
const NO_NODE = /^(?:|null|na|n\/a|nan|none|nil|\\N|-|0|-1)$/i;

export function isUnique({ values }: Field): boolean {
  return (
    values.every((row) => row.length === 1) &&
    new Set(values.map(([value]) => value)).size === values.length
  );
}

/** A cell may hold a list, and pandas writes whole numbers as "7.0" in a column with gaps. */
function idsIn(value: string, ids: ReadonlySet<string>): string[] {
  if (ids.has(value)) return [value];
  const parts = value
    .replace(/^\[(.*)]$/, '$1')
    .split(/[|;,]/)
    .map((part) =>
      part
        .trim()
        .replace(/^(['"])(.*)\1$/, '$2')
        .replace(/^(-?\d+)\.0$/, '$1'),
    );
  return parts.every((part) => ids.has(part) || NO_NODE.test(part))
    ? parts.filter((part) => ids.has(part))
    : [value];
}

function follow(
  id: Field,
  ids: ReadonlySet<string>,
  field: Field,
  pointsTo: Link['pointsTo'],
): Link {
  const edges: Edge[] = [];
  let ends = 0;
  field.values.forEach((values, row) => {
    const [own] = id.values[row];
    const others = values.flatMap((value) => idsIn(value, ids)).filter((other) => other !== own);
    if (others.length === 0) ends++;
    for (const other of others) edges.push([other, own]);
  });
  const strays = edges.map(([other]) => other).filter((other) => !ids.has(other));
  return {
    id,
    field,
    edges,
    pointsTo,
    ends,
    found: edges.length - strays.length,
    strays: [...new Set(strays)],
  };
}

function numbersGroups({ id, field, pointsTo }: Link, fields: readonly Field[]): boolean {
  if (pointsTo || !field.values.every((row) => row.length === 1 && /^\d+$/.test(row[0])))
    return false;
  const rowOf = new Map(id.values.map(([value], row) => [value, row]));
  const groups = new Set(field.values.flat()).size;
  return fields.some((other) => {
    const pairs = new Map(
      other.values.map(([name], row) => [`${field.values[row][0]} ${name}`, row]),
    );
    if (other === field || pairs.size !== groups || new Set(other.values.flat()).size !== groups)
      return false;
    // The names of parents would be found in the parents' own rows.
    return [...pairs.values()].some((row) => {
      const target = rowOf.get(field.values[row][0]);
      return (
        target !== undefined &&
        !fields.some(({ values }) => values[target][0] === other.values[row][0])
      );
    });
  });
}

/** Every pair of a unique field and another that holds some of its values. */
export function linksAmong(fields: readonly Field[], options: HierarchyOptions): Link[] {
  const { idField, parentField, childrenField, nameField } = options;
  const chosen = parentField ?? childrenField;
  const roleOf = (name: string): Link['pointsTo'] => {
    if (chosen !== undefined) return parentField === undefined ? 'children' : 'parent';
    if (saysMeasure(name) && /(?:count|n|num|level|depth)\b/i.test(name)) return undefined;
    return saysParent(name) ? 'parent' : saysChildren(name) ? 'children' : undefined;
  };
  const pointers = fields.filter(({ name }) =>
    chosen === undefined
      ? name !== nameField && (roleOf(name) || !saysMeasure(name))
      : name === chosen,
  );
  return fields
    .filter((field) => (idField ?? field.name) === field.name && isUnique(field))
    .flatMap((id) => {
      const ids = new Set(id.values.map(([value]) => value));
      return pointers
        .filter((field) => field !== id)
        .map((field) => follow(id, ids, field, roleOf(field.name)));
    })
    .filter(({ found, edges }) => (chosen === undefined ? found > 0 : edges.length > 0))
    .map((link) => ({ ...link, numbersGroups: numbersGroups(link, fields) }));
}

/** From parent to child; nothing if the link could run either way. */
export function edgesOf({ edges, pointsTo }: Link): readonly Edge[] | undefined {
  if (pointsTo) return pointsTo === 'parent' ? edges : reversed(edges);
  const trees = [edges, reversed(edges)].filter((way) => shapeOf(way).isForest);
  return trees.length === 1 ? trees[0] : undefined;
}

/** Two numberings of the rows point at each other one to one. */
function isRenumbering({ pointsTo, edges }: Link): boolean {
  return !pointsTo && shapeOf(edges).isForest && shapeOf(reversed(edges)).isForest;
}

/** With no name to vouch for it, a link must join most rows, and leave out at most the one root. */
function isConvincing({ pointsTo, strays, ends, found, edges, id, ...link }: Link): boolean {
  if (pointsTo) return found >= strays.length;
  const joinsMost = new Set(edges.flat()).size > id.values.length / 2;
  return joinsMost && !link.numbersGroups && strays.length <= (ends === 0 ? 1 : 0);
}

/** The link that gives the hierarchy. Several that give different ones are refused. */
export function chooseLink(links: readonly Link[], options: HierarchyOptions): Link | undefined {
  const isChosen = (options.parentField ?? options.childrenField) !== undefined;
  let best = links.filter((link) => isChosen || isConvincing(link));
  const prefer = (test: (link: Link) => unknown): void => {
    if (best.some(test)) best = best.filter(test);
  };
  prefer(({ pointsTo }) => pointsTo);
  best = best.filter((link) => !isRenumbering(link));
  prefer(({ strays }) => strays.length === 0);
  prefer(({ id }) => saysId(id.name));
  prefer(({ id }) => id.name);
  if (best.length === 0) return undefined;
  const byRow = (link: Link): string | undefined => {
    const rows = new Map(link.id.values.map(([id], row) => [id, row]));
    return edgesOf(link)
      ?.map((edge) => edge.map((id) => rows.get(id)).join())
      .sort()
      .join(' ');
  };
  const readings = new Set(best.map(byRow));
  if (readings.size === 1 && !readings.has(undefined)) return best[0];
  const ways = best.map(({ field, id }) => `${field.name} → ${id.name}`);
  throw new InputError(
    'ambiguous_input',
    best.length === 1
      ? `${quote(best[0].field.name)} could hold each node's parents or its children. Name it with --parent-field or --children-field.`
      : `The rows can be linked in several ways: ${quoteSome(ways)}. Choose with --id-field, and --parent-field or --children-field.`,
  );
}

/** A field that mostly holds other rows' ids is structure, so a reading that ignores it is wrong. */
export function refuseUnreadLink(links: readonly Link[]): void {
  const link = links.find(
    (other) => other.found >= other.edges.length / 2 && !isRenumbering(other),
  );
  if (link === undefined) return;
  const strays = link.strays.length > 0 ? `, though not ${quoteSome(link.strays, 3)}` : '';
  throw new InputError(
    'ambiguous_input',
    `${quote(link.field.name)} holds other rows' values of ${quote(link.id.name)}${strays}. If it links the nodes, name it with --parent-field or --children-field.`,
  );
}
