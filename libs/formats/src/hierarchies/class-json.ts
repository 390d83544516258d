import { InputError, isRecord } from '@hedgeset/errors';
import { cellText } from '../tables/cells';
import { classesInRows, countsFrom, type ClassList, type Standing } from './class-table';

/** Where configurations and data sets keep their classes, from the most telling. */
export const LIST_KEYS = [
  'id2label',
  'label2id',
  'class_to_idx',
  'names',
  'class_names',
  'label_names',
  'classes',
  'labels',
  'categories',
];

const isScalar = (value: unknown): boolean => typeof value !== 'object';

/** A list of names, tuples or objects, or a map either way round; alone or in a configuration. */
export function classesInJson(json: unknown, standing: Standing): ClassList | undefined {
  if (!isRecord(json)) return Array.isArray(json) ? classesInList(json, standing) : undefined;
  const key = LIST_KEYS.find((known) => json[known] && !isScalar(json[known]));
  if (key === undefined) return classesInMap(json, standing);
  if (key === 'label2id' || key === 'class_to_idx')
    return isRecord(json[key])
      ? (byPosition(json[key]) ?? classesInMap(json[key], 'stated'))
      : undefined;
  // Beside other lists, "classes" may be one node of a hierarchy, and "names" one part of it.
  const isConfiguration =
    key === 'id2label' ||
    (json.kind === undefined &&
      json.edges === undefined &&
      (json.nc !== undefined ||
        Object.entries(json).every(
          ([other, value]) => other === key || !value || isScalar(value),
        )));
  if (standing === 'guessed' && !isConfiguration) return undefined;
  const list = classesInJson(json[key], key === 'id2label' ? 'stated' : standing);
  if (list && json.nc !== undefined && Number(json.nc) !== list.names.length) {
    throw new InputError(
      'invalid_space',
      `"nc" is ${cellText(json.nc)}, but "${key}" lists ${list.names.length} classes. Make them agree.`,
    );
  }
  return list;
}

function classesInList(list: readonly unknown[], standing: Standing): ClassList | undefined {
  if (list.every(isScalar)) return { names: list.map(cellText) };
  if (list.every(Array.isArray)) return inTuples(list, standing);
  return list.every(isRecord) ? inObjects(list, standing) : undefined;
}

function classesInMap(map: Record<string, unknown>, standing: Standing): ClassList | undefined {
  const [keys, values] = [Object.keys(map), Object.values(map)];
  if (keys.length === 0) return undefined;
  if (keys.every((key, i) => key === String(i) && typeof values[i] === 'string'))
    return { names: values as string[] };
  if (values.every((value) => typeof value === 'number') && countsFrom(keys) === undefined)
    return byPosition(map) ?? inTuples(Object.entries(map), standing);
  if (keys.every((key, i) => key === cellText(values[i])) && countsFrom(keys) === 0)
    return { names: keys };
  if (values.every(isRecord)) {
    const title = countsFrom(keys) === undefined ? 'key' : 'index';
    return inObjects(
      values.map((fields, i) => ({ [title]: keys[i], ...fields })),
      standing,
    );
  }
  return inTuples(
    keys.map((key, i) => [key, values[i]].flat()),
    standing,
  );
}

function byPosition(map: Record<string, unknown>): ClassList | undefined {
  if (countsFrom(Object.values(map).map(cellText)) !== 0) return undefined;
  return { names: Object.keys(map).sort((a, b) => Number(map[a]) - Number(map[b])) };
}

function inTuples(tuples: readonly unknown[][], standing: Standing): ClassList | undefined {
  if (!tuples.every((tuple) => tuple.every(isScalar))) return undefined;
  const rows = tuples.map((tuple) => tuple.map(cellText));
  return rows.every((row) => row.length === 1)
    ? { names: rows.flat() }
    : classesInRows(rows, standing);
}

function inObjects(
  objects: readonly Record<string, unknown>[],
  standing: Standing,
): ClassList | undefined {
  const isNested = (value: unknown): boolean => value !== null && !isScalar(value);
  if (standing === 'guessed' && objects.some((fields) => Object.values(fields).some(isNested)))
    return undefined;
  const keys = [...new Set(objects.flatMap(Object.keys))];
  // Objects with few keys in common are no table, and would make a huge one.
  if (keys.length > 100) return undefined;
  const rows = objects.map((fields) =>
    keys.map((key) => (isNested(fields[key]) ? '' : cellText(fields[key]))),
  );
  return classesInRows(rows, standing, keys);
}
