import { InputError, isRecord } from '@hedgeset/errors';
import type { HierarchyOptions } from './hierarchy-options';

/** Aliases can make a short text stand for a huge value, or for one that holds itself. */
const MOST_VALUES_FROM_ALIASES = 1_000_000;
const DEEPEST = 1100;

/** This schema keeps "no", "null" and "007" as they are written. */
export function parseYaml(text: string): unknown {
  const { FAILSAFE_SCHEMA, load } = require('js-yaml') as typeof import('js-yaml');
  try {
    return load(text, { schema: FAILSAFE_SCHEMA, maxDepth: DEEPEST });
  } catch (error) {
    const [cause] = (error as Error).message.split('\n');
    throw new InputError(
      'invalid_file',
      `It is not valid YAML (${cause}). Mend it, or write one class a line.`,
    );
  }
}

const ENTRY = /^\s*(?:-(?:\s|$)|[\]}])|:(?:\s|$)/;
/** A key with its value below it, or a list or map in brackets that runs to the end of the line. */
const OPENS_VALUE = /:\s*(?:$|\s[#&])|:\s+[[{]|^\s*-\s+(?:\[.*,.*]|\{.*:.*})\s*$/;

/** Outlines and numbered lists of classes are YAML too, but have readers of their own. */
function isNestedYaml(text: string, { edgeDirection }: HierarchyOptions): boolean {
  const lines = text
    .split(/[\r\n]/)
    .filter((line) => !/^\s*(?:#|$)|^(?:---|\.\.\.|%YAML)/.test(line));
  if (lines.length === 0) return false;
  const margin = lines[0].search(/\S/);
  if (!lines.every((line) => line.search(/\S/) > margin || ENTRY.test(line))) return false;
  if (edgeDirection && lines.every((line) => line.includes(': '))) return true;
  if (lines.every((line) => /^\d+:\s+\S/.test(line)))
    return lines.every((line) => OPENS_VALUE.test(line));
  const startsRecord = (line: string, at: number): boolean =>
    /^\s*- .*: /.test(line) && /^\s+\w+:(?: |$)/.test(lines[at + 1] ?? '');
  return lines.some((line, at) => OPENS_VALUE.test(line) || startsRecord(line, at));
}

/** Nested YAML as the JSON that says the same. Nothing if the text is laid out otherwise. */
export function yamlAsJson(text: string, options: HierarchyOptions): unknown {
  if (!isNestedYaml(text, options)) return undefined;
  let left = text.length + MOST_VALUES_FROM_ALIASES;
  const copy = (value: unknown, depth: number): unknown => {
    if (--left < 0 || depth > DEEPEST) {
      throw new InputError(
        'limit_exceeded',
        'Its aliases hold themselves, or repeat too much. Name a node in place of repeating it.',
      );
    }
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    if (!isRecord(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [
        key,
        isNothing(inner) ? null : copy(inner, depth + 1),
      ]),
    );
  };
  return copy(parseYaml(text), 0);
}

const isNothing = (value: unknown): boolean => value === '' || value === '~' || value === 'null';
