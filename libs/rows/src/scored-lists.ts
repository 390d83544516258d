import { isRecord } from '@hedgeset/errors';

/** Tells a class's id or name from other text, where the classes are known. */
export type IsClass = (name: string) => boolean;

export interface ScoredList {
  readonly names: readonly (string | number)[];
  readonly scores: readonly number[];
}

const SCORE_KEY = /^(?:score|prob(?:ability)?|conf(?:idence)?|logit|value)$/i;
const NAME_KEY = /label|name|description|class|tag|categor/i;
const DEEPEST = 4;

/** Reads objects like {name, confidence}, or tuples like [id, name, score], by what their fields hold. */
export function scoredList(list: unknown, isClass?: IsClass): ScoredList | undefined {
  if (!Array.isArray(list) || typeof list[0] !== 'object') return undefined;
  if (!list.every((item) => typeof item === 'object' && item !== null)) return undefined;
  const items = list as Record<string, unknown>[];
  const isTuple = Array.isArray(items[0]);
  const keysHolding = (type: string): string[] =>
    Object.keys(items[0]).filter((key) => items.every((item) => typeof item[key] === type));
  const valuesOf = <Value>(key: string): Value[] => items.map((item) => item[key] as Value);
  const texts = keysHolding('string');
  if (isTuple && texts.length === 0) return undefined;

  const numbers = keysHolding('number');
  const named = numbers.filter((key) => SCORE_KEY.test(key));
  const scoreKeys =
    named.length > 0
      ? named
      : numbers.filter((key) => isTuple || valuesOf<number>(key).some((x) => x > 0 && x < 1));
  const nameKey =
    texts.find((key) => isClass && valuesOf<string>(key).every(isClass)) ??
    texts.find((key) => NAME_KEY.test(key)) ??
    numbers.find((key) => /^(?:label|class)(?:_?(?:id|index))?$/i.test(key)) ??
    (isTuple || texts.length === 1 ? texts[0] : undefined);
  if (scoreKeys.length !== 1 || nameKey === undefined) return undefined;
  const scores = valuesOf<number>(scoreKeys[0]);
  // Amazon Rekognition gives percentages.
  const isPercent = /^conf/i.test(scoreKeys[0]) && scores.some((score) => score > 1);
  return { names: valuesOf(nameKey), scores: isPercent ? scores.map((x) => x / 100) : scores };
}

/** Every such list inside an object, with its key. */
export function scoredListsIn(
  record: Record<string, unknown>,
  isClass?: IsClass,
  depth = DEEPEST,
): [key: string, list: ScoredList][] {
  return Object.entries(record).flatMap(([key, value]): [string, ScoredList][] => {
    if (isRecord(value)) return depth > 0 ? scoredListsIn(value, isClass, depth - 1) : [];
    const list = scoredList(value, isClass);
    return list ? [[key, list]] : [];
  });
}
