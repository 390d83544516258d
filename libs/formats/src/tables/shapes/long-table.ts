import { InputError, quote } from '@hedgeset/errors';
import { numberIn, type FileRow, type ScoredLabel } from '@hedgeset/rows';
import { isText } from '../cells';
import {
  isIdName,
  isIndexName,
  isPredictionName,
  isScoreName,
  labelColumnsAmong,
} from '../column-names';
import type { Columns } from './columns';

interface LongLayout {
  readonly key: number;
  readonly name: number;
  readonly score: number;
  /** Each input's lines are next to each other, so the table can stream. */
  readonly isGrouped: boolean;
}

const CLASS_NAME = /class|label|categor|variable|tag|^name$/i;
/** How many finished ids are kept, to notice one that comes back. */
const MOST_IDS_RECALLED = 1_000_000;

/** A line for each input and class: one column repeats, and another never does for the same input. */
export function longRows(columns: Columns): AsyncIterable<FileRow> | undefined {
  const { header, fractional } = columns;
  const scores =
    fractional.length > 1 ? fractional.filter((c) => isScoreName(header[c])) : fractional;
  if (scores.length !== 1 || (fractional.length > 1 && columns.context.classes.count <= 2))
    return undefined;
  const others = columns.all.filter((c) => !fractional.includes(c) && !isPredictionName(header[c]));
  const names = [
    ...others.filter((c) => columns.holdsClasses(c) && columns.filled(c).some(isText)),
    ...others.filter((c) => CLASS_NAME.test(header[c])),
  ].filter((c) => !/true|truth|gold|actual/i.test(header[c]));
  const isKey = (c: number): boolean =>
    !names.includes(c) &&
    labelColumnsAmong(header, [c]).length === 0 &&
    !/^(?:group|rank)$/i.test(header[c]);
  const ids = others.filter((c) => isIdName(header[c]) && !isIndexName(header[c]));
  const keys = ids.length > 0 ? ids : others.filter(isKey);
  for (const needsRepeats of [true, false])
    for (const key of keys)
      for (const name of names) {
        const layout = tryLayout(columns, { key, name, score: scores[0] }, needsRepeats);
        if (layout) return rows(columns, layout);
      }
  return undefined;
}

function tryLayout(
  columns: Columns,
  { key, name, score }: Omit<LongLayout, 'isGrouped'>,
  needsRepeats: boolean,
): LongLayout | undefined {
  const { sample } = columns.table;
  const inputs = new Map<string, (readonly string[])[]>();
  for (const row of sample) if (!inputs.get(row[key])?.push(row)) inputs.set(row[key], [row]);
  const groups = [...inputs.values()];
  if (groups.some((group) => new Set(group.map((row) => row[name])).size < group.length))
    return undefined;
  // One score a line could also be a binary model's, beside the true class.
  const couldBeBinary = columns.context.classes.count <= 2;
  if (inputs.size === sample.length) {
    // A melted table lists every input for one class before the next.
    const isMelted = !needsRepeats && !couldBeBinary && new Set(columns.filled(name)).size === 1;
    return isMelted ? { key, name, score, isGrouped: false } : undefined;
  }
  const sumsToOne = (group: readonly (readonly string[])[]): boolean =>
    Math.abs(group.reduce((sum, row) => sum + numberIn(row[score] ?? ''), 0) - 1) <= 0.02;
  const repeated = groups.filter((group) => group.length > 1);
  if (couldBeBinary && !repeated.some((group) => group.length > 2) && !repeated.every(sumsToOne))
    return undefined;
  const runs = sample.filter((row, i) => row[key] !== sample[i - 1]?.[key]).length;
  return { key, name, score, isGrouped: runs === inputs.size };
}

async function* rows(columns: Columns, layout: LongLayout): AsyncGenerator<FileRow> {
  const { key, name, score, isGrouped } = layout;
  const { header, table } = columns;
  columns.note('a line for each input and class', [key, name, score]);
  const rest = columns.rest([key, name, score], key);
  const open = new Map<string, FileRow & { scores: ScoredLabel[] }>();
  const finished = new Set<string>();
  let hasRepeats = false;
  for await (const line of columns.lines()) {
    const id = line.cells[key];
    const refuse = (fault: string): InputError =>
      new InputError(
        'invalid_file',
        `${line.place()}: ${quote(header[key])} ${quote(id)} ${fault}`,
      );
    if (id === '') throw refuse('is blank. Give it on every line.');
    if (finished.has(id)) throw refuse('comes back after other inputs. Sort the table by it.');
    if (isGrouped && !open.has(id)) {
      yield* open.values();
      for (const done of open.keys()) if (finished.size < MOST_IDS_RECALLED) finished.add(done);
      open.clear();
    }
    const fields = rest(line);
    hasRepeats ||= open.has(id);
    const row = open.get(id) ?? { ...fields, scores: [] };
    if (row.label !== fields.label)
      throw refuse(
        'has two labels. Give its true class on each of its lines, or drop the column and give --labels.',
      );
    row.scores.push({ label: line.cells[name], score: columns.score(line, score) });
    open.set(id, row);
  }
  if (!hasRepeats)
    throw new InputError(
      'ambiguous_input',
      `${table.name} has one score for each input, and ${quote(header[name])} could be the true class or the predicted one. If it is predicted, call it "predicted_label".`,
    );
  yield* open.values();
}
