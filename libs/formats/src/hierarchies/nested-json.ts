import { DEEPEST_HIERARCHY, toNodeId, type HierarchyDefinition } from '@hedgeset/dag';
import { InputError, isRecord, quote, quoteSome } from '@hedgeset/errors';
import { likeliestName, requireFields, saysChildren, saysId, saysParent } from './field-names';
import type { HierarchyOptions } from './hierarchy-options';
import type { Reading } from './reading';

type Fields = Record<string, unknown>;

/** One appearance of a node in the file. */
interface Place {
  id: string;
  readonly name: string;
  path: string;
  readonly parent?: Place;
  /** It has an id of its own, so it is one node wherever it appears. */
  readonly isKeyed: boolean;
}

const USUAL_KEYS = ['id', 'name', 'label'];
const isScalar = (value: unknown): value is string | number =>
  typeof value === 'string' || typeof value === 'number';
const couldBeId = (value: unknown): boolean =>
  isScalar(value) &&
  !/^$|^-?0\.\d+$/.test(String(value)) &&
  (typeof value === 'string' || Number.isInteger(value));
const listsIn = (record: Fields): string[] =>
  Object.keys(record).filter((key) => Array.isArray(record[key]) && record[key].some(isRecord));

function recordsIn(json: unknown): Fields[] {
  const values = [json];
  for (const value of values)
    if (typeof value === 'object' && value !== null)
      for (const inner of Object.values(value)) if (typeof inner === 'object') values.push(inner);
  return values.filter(isRecord);
}

/** Where the usual keys are absent: of the keys that every listed object has, the one that tells them apart. */
function keyByContent(records: readonly Fields[]): string | undefined {
  const listed = records.flatMap((record) =>
    listsIn(record).flatMap((key) => (record[key] as unknown[]).filter(isRecord)),
  );
  if (
    listed.length === 0 ||
    listed.some((record) => USUAL_KEYS.some((key) => isScalar(record[key])))
  )
    return undefined;
  const common = Object.keys(listed[0]).filter(
    (key) => !saysParent(key) && listed.every((record) => couldBeId(record[key])),
  );
  const unique = common.filter(
    (key) => new Set(listed.map((record) => record[key])).size === listed.length,
  );
  const keys = unique.some(saysId)
    ? unique.filter(saysId)
    : likeliestName(common)
      ? [likeliestName(common)!]
      : unique.length > 0
        ? unique
        : common;
  if (keys.length < 2) return keys[0];
  throw new InputError(
    'ambiguous_input',
    `Any of ${quoteSome(keys)} could be a node's id. Choose with --id-field.`,
  );
}

/** A group that lists its own name holds a class of that name. The class keeps it as its id. */
function splitGroupsFromOwnClasses(places: readonly Place[]): void {
  const groups = new Set(places.map(({ parent }) => parent));
  const classes = new Set(
    places.filter((place) => !place.isKeyed && !groups.has(place) && place.parent?.id === place.id),
  );
  const ids = new Set([...classes].map(({ id }) => id));
  const taken = new Set(places.map(({ id }) => id));
  for (const place of places) {
    if (!ids.has(place.id) || classes.has(place)) continue;
    do {
      place.id += ' (group)';
      place.path += ' (group)';
    } while (taken.has(place.id));
  }
}

/** A name with different children in two places is two nodes, which their paths tell apart. */
function splitNamesakes(places: readonly Place[]): void {
  for (let isSettled = false; !isSettled;) {
    const below = new Map<Place, Set<string>>();
    for (const { id, parent } of places)
      if (parent) below.set(parent, (below.get(parent) ?? new Set<string>()).add(id));
    const variants = new Map<string, Set<string>>();
    for (const [{ id }, children] of below)
      variants.set(
        id,
        (variants.get(id) ?? new Set<string>()).add(JSON.stringify([...children].sort())),
      );
    const clashing = places.filter(
      ({ id, path, isKeyed }) => !isKeyed && id !== path && (variants.get(id)?.size ?? 0) > 1,
    );
    for (const place of clashing) place.id = place.path;
    isSettled = clashing.length === 0;
  }
}

/** A nested node's own word on who its parent is. */
interface Claim {
  readonly place: Place;
  readonly key: string;
  readonly parent: string;
}

function refuseOtherParents(claims: readonly Claim[], places: readonly Place[]): void {
  const ids = new Set(places.map(({ id }) => id));
  const nested = new Set(places.map(({ id, parent }) => `${parent?.id ?? id}\n${id}`));
  const clash = claims.find(
    ({ place, parent }) => ids.has(parent) && !nested.has(`${parent}\n${place.id}`),
  );
  if (clash === undefined) return;
  throw new InputError(
    'ambiguous_input',
    `${quote(clash.place.id)} has ${quote(clash.parent)} as its ${quote(clash.key)}, but is not nested in it. To go by the nesting, give --children-field.`,
  );
}

function definitionOf(places: readonly Place[]): HierarchyDefinition {
  splitGroupsFromOwnClasses(places);
  splitNamesakes(places);
  const renamed = places.filter(({ id, name }) => id !== name);
  return {
    nodes: places.map(({ id }) => id),
    edges: places.flatMap(({ id, parent }) => (parent ? [[parent.id, id]] : [])),
    ...(renamed.length > 0 && {
      names: Object.fromEntries(renamed.map(({ id, name }) => [id, name])),
    }),
  };
}

/** Objects with lists of children under any keys, nested maps, or a map from each parent to its children. */
export function fromNested(json: unknown, options: HierarchyOptions): Reading {
  const records = recordsIn(json);
  requireFields([...new Set(records.flatMap(Object.keys))], options);
  const ownKey = options.idField ?? keyByContent(records);
  const idKeys = ownKey === undefined ? USUAL_KEYS : [ownKey, ...USUAL_KEYS];
  const allLists = new Set(records.flatMap(listsIn));
  // A list that stands beside one of children is something else, also where it stands alone.
  const sideLists = new Set(
    records.map(listsIn).flatMap((keys) => (keys.some(saysChildren) ? keys : [])),
  );
  const childrenKey = (record: Fields): string | undefined => {
    if (options.childrenField !== undefined) return options.childrenField;
    if (record.children !== undefined && record.children !== null) return 'children';
    const lists = Object.keys(record).filter(
      (key) => Array.isArray(record[key]) && record[key].length > 0,
    );
    const keys = lists.some(saysChildren)
      ? lists.filter(saysChildren)
      : lists.filter((key) => allLists.has(key) && !sideLists.has(key) && !saysParent(key));
    if (keys.length < 2) return keys[0];
    throw new InputError(
      'ambiguous_input',
      `Any of ${quoteSome(keys)} could hold a node's children. Choose with --children-field.`,
    );
  };

  const places: Place[] = [];
  const claims: Claim[] = [];
  const [seen, used] = [new Set<string>(), new Set<string | undefined>()];
  const add = (
    value: unknown,
    parent: Place | undefined,
    name?: unknown,
    isKeyed = false,
  ): Place => {
    const id = toNodeId(value, parent === undefined ? 'A root' : `A child of ${quote(parent.id)}`);
    const path = parent ? `${parent.path} > ${id}` : id;
    places.push({ id, name: typeof name === 'string' ? name : id, path, parent, isKeyed });
    return places.at(-1)!;
  };
  const visit = (value: unknown, parent: Place | undefined, depth: number): void => {
    if (depth > 2 * DEEPEST_HIERARCHY + 2)
      throw new InputError(
        'limit_exceeded',
        `The hierarchy is more than ${DEEPEST_HIERARCHY} levels deep.`,
      );
    if (value === null || value === undefined) return;
    if (Array.isArray(value)) return value.forEach((item) => visit(item, parent, depth + 1));
    if (!isRecord(value)) return void add(value, parent);
    const idKey = idKeys.find((key) => isScalar(value[key]));
    if (idKey !== undefined) {
      const keys = Object.keys(value);
      const others = keys.filter((key) => key !== idKey && typeof value[key] === 'string');
      const nameKey =
        options.nameField ??
        (idKey === 'id' || idKey === ownKey ? likeliestName(others) : undefined);
      const isName =
        nameKey !== undefined && (nameKey === options.nameField || !/description/i.test(nameKey));
      const listKey = childrenKey(value);
      for (const key of keys) seen.add(key);
      used
        .add(idKey)
        .add(listKey)
        .add(isName ? nameKey : undefined);
      // "/m/0bl9f" is an id under any key.
      const isKeyed =
        idKey === options.idField || saysId(idKey) || /^\/\w\/\w+$/.test(String(value[idKey]));
      const place = add(value[idKey], parent, isName && value[nameKey], isKeyed);
      for (const key of keys.filter((other) => saysParent(other) && isScalar(value[other])))
        claims.push({ place, key, parent: String(value[key]) });
      return visit(listKey === undefined ? undefined : value[listKey], place, depth + 1);
    }
    // The roots may stand under one key, beside a title or a version.
    const [roots, ...more] = listsIn(value);
    if (
      depth === 0 &&
      roots !== undefined &&
      more.length === 0 &&
      Object.values(value).some(isScalar)
    ) {
      for (const key of Object.keys(value)) if (key !== roots) seen.add(key);
      return visit(value[roots], undefined, 1);
    }
    for (const [key, below] of Object.entries(value)) {
      if (typeof below !== 'object') {
        throw new InputError(
          'ambiguous_input',
          `${quote(key)} maps to ${quote(below)}, which could be its parent or its child. Map each parent to a list of its children, or give --edge-direction; if the key holds a node's id, give --id-field.`,
        );
      }
      visit(below, add(key, parent), depth + 2);
    }
  };
  visit(json, undefined, 0);
  if (options.childrenField === undefined) refuseOtherParents(claims, places);
  return {
    form: 'nested JSON',
    definition: definitionOf(places),
    unread: [...seen].filter((key) => !used.has(key)),
  };
}
