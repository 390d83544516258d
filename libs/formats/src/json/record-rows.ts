import { isRecord } from '@hedgeset/errors';
import { faultOf, ORIGIN, type FileRow } from '@hedgeset/rows';
import { columnOfClass } from '../known-classes';
import { lookAhead } from '../lookahead';
import type { ReadContext } from '../read-options';
import { cellText } from '../tables/cells';
import { isIdName, isRoleName, isSideName, labelColumnsAmong } from '../tables/column-names';
import type { TableRecord } from '../tables/delimited-text';
import { tableRows } from '../tables/table-rows';

interface Item {
  readonly value: unknown;
  readonly line?: number;
}

const SAMPLE_RECORDS = 30;

/** Objects with a field a class: all of them, as pandas' "records", or the best few, as TorchServe's. */
export async function* recordRows(
  file: string,
  items: AsyncIterable<Item>,
  context: ReadContext,
): AsyncGenerator<FileRow> {
  const { first, all } = await lookAhead(items, (read) => read.length >= SAMPLE_RECORDS);
  const sample = first.map(({ value }) => fieldsOf(value)).filter((fields) => !faultOf(fields));
  if (!areBestFew(sample, context))
    return void (yield* tableRows(file, tableOf(Object.keys(sample[0]), all), {
      ...context,
      header: true,
    }));
  for await (const { value, line } of all) {
    const fields = fieldsOf(value);
    if (faultOf(fields)) {
      yield fields;
      continue;
    }
    const scored = scoreKeys(fields, context);
    const others = Object.keys(fields).filter((key) => !scored.includes(key));
    const [label] = labelColumnsAmong(others, [...others.keys()]);
    yield {
      id: fields[others.find(isIdName) ?? 'id'],
      label: fields[others[label] ?? 'label'],
      group: fields.group,
      scores: Object.fromEntries(scored.map((key) => [key, fields[key]])),
      [ORIGIN]: { file, line },
    } as FileRow;
  }
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return isRecord(value) ? value : {};
}

/** A fraction that is no class is passed on, so that it is refused by name. */
function scoreKeys(fields: Record<string, unknown>, { classes }: ReadContext): string[] {
  return Object.keys(fields).filter((key) => {
    const value = fields[key];
    if (typeof value !== 'number') return false;
    if (columnOfClass(classes, key) !== undefined) return true;
    if (isRoleName(key) || isSideName(key) || key === 'group') return false;
    return value % 1 !== 0 || (classes.count === 0 && value <= 1);
  });
}

function areBestFew(sample: readonly Record<string, unknown>[], context: ReadContext): boolean {
  const { classes, picksClasses, columnOrder } = context;
  const keys = sample.map((fields) => scoreKeys(fields, context));
  if (columnOrder === 'position' || keys[0].length === 0) return false;
  const isClass = (key: string): boolean => columnOfClass(classes, key) !== undefined;
  if (classes.count > 0 && !keys[0].every(isClass)) return false;
  if (classes.count > 0 && !picksClasses) return keys[0].length < classes.count;
  return keys.some((row) => row.some((key) => !Object.hasOwn(sample[0], key)));
}

async function* tableOf(header: string[], items: AsyncIterable<Item>): AsyncGenerator<TableRecord> {
  yield { cells: header };
  for await (const { value, line } of items) {
    const fields = fieldsOf(value);
    const cells = header.map((key) =>
      cellText(Object.hasOwn(fields, key) ? fields[key] : undefined),
    );
    yield { cells, line };
  }
}
