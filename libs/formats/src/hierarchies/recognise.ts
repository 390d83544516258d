import { isRecord } from '@hedgeset/errors';
import type { TableRecord } from '../tables/delimited-text';
import type { HierarchyOptions } from './hierarchy-options';
import { fromGraphExport, fromNested } from './json-hierarchy';
import { readLevelTable } from './level-table';
import type { Reading } from './reading';
import { fromEdgeTable, fromObo, fromPaths } from './text-hierarchy';

export function hierarchyInText(text: string, _options: HierarchyOptions): Reading | undefined {
  const lines = text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
  if (lines.includes('[Term]')) return { form: 'an OBO ontology', definition: fromObo(lines) };
  const entries = lines.filter((line) => !line.startsWith('#'));
  if (entries.filter((line) => line.includes('>')).length < Math.max(1, entries.length / 3))
    return undefined;
  return {
    form: 'one path a line',
    definition: fromPaths(entries.map((line) => line.replace(/^"(.*)"$/, '$1'))),
  };
}

export function hierarchyInTable(
  records: readonly TableRecord[],
  _options: HierarchyOptions,
): Reading | undefined {
  const levels = readLevelTable(records);
  return levels
    ? {
        form: 'a table with a column for each level',
        definition: fromPaths(levels.paths),
        unread: levels.otherColumns,
      }
    : { form: 'a table of parents and children', definition: fromEdgeTable(records) };
}

export function hierarchyInJson(json: unknown, _options: HierarchyOptions): Reading | undefined {
  const graph =
    isRecord(json) && [json.edges ?? json.links].flat().some(isRecord)
      ? fromGraphExport(json)
      : undefined;
  return graph
    ? { form: 'an exported graph', definition: graph }
    : { form: 'nested JSON', definition: fromNested(json) };
}
