import { isList, ORIGIN, SCORE_FIELDS, scoredListsIn, type FileRow } from '@hedgeset/rows';
import { recordRows } from '../json/record-rows';
import { withKnownClasses } from '../known-classes';
import { lookAhead } from '../lookahead';
import type { ReadContext } from '../read-options';
import { isScoreName } from './column-names';

type Fields = Record<string, unknown>;

/** Parquet rows with lists in them. Where no list holds the evidence, they are a plain table. */
export async function* objectRows(
  file: string,
  objects: AsyncIterable<Fields>,
  context: ReadContext,
): AsyncGenerator<FileRow> {
  const { first, all } = await lookAhead(objects, (read) => read.length > 0);
  const [head] = first;
  const hasFractions = Object.values(head).some((x) => typeof x === 'number' && x % 1 !== 0);
  const isRow =
    ['scores', 'samples', 'response', 'logprobs', ...SCORE_FIELDS].some((key) => key in head) ||
    (!hasFractions && ('tokens' in head || scoredListsIn(head).length > 0));
  const lists = Object.keys(head).filter((key) => !isRow && isList(head[key]) && isScoreName(key));
  if (!isRow && lists.length !== 1) return void (yield* recordRows(file, asItems(all), context));
  const origin = { file };
  for await (const object of all) {
    const row = { ...object, ...(!isRow && { scores: object[lists[0]] }), [ORIGIN]: origin };
    yield withKnownClasses(row as FileRow, context);
  }
}

async function* asItems(objects: AsyncIterable<Fields>): AsyncGenerator<{ value: Fields }> {
  for await (const value of objects) yield { value };
}
