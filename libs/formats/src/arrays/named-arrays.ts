import { looseSpelling } from '@hedgeset/dag';
import { InputError, quoteSome } from '@hedgeset/errors';
import { ORIGIN, type FileRow, type Label } from '@hedgeset/rows';
import { Batched, batchesOf, mapEach, type Batches } from '../batched';
import type { ReadContext } from '../read-options';
import { cellText } from '../tables/cells';
import { layoutOf } from '../tables/table-layout';
import { attach } from './attach';

/** One of several arrays that were saved together, as in an .npz file. */
export interface NamedArray {
  readonly name: string;
  readonly shape: readonly number[];
  readonly isText: boolean;
  readonly isWhole: boolean;
  /** For ids and labels, `isExact` gives an integer too large for a double as text. */
  rows(isExact?: boolean): AsyncIterable<ArrayLike<unknown>> | Iterable<ArrayLike<unknown>>;
}

const ROLES = {
  scores: /score|prob|logit|softmax|value|output|pred/,
  labels: /^(?:true )?(?:labels?|targets?|y|y true|truth)$/,
  indices: /ind(?:ex|ices)|idx/,
  classes: /^(?:class(?:es| names) ?|columns|label names)$/,
  ids: /^ids?$/,
};

const named = (arrays: readonly NamedArray[], role: keyof typeof ROLES): NamedArray[] =>
  arrays.filter(({ name }) => ROLES[role].test(looseSpelling(name)));

function theOnly(
  file: string,
  candidates: readonly NamedArray[],
  all: readonly NamedArray[],
  fix: string,
): NamedArray {
  if (candidates.length === 1) return candidates[0];
  const listed = (candidates.length > 0 ? candidates : all).map(({ name }) => name);
  throw new InputError(
    'ambiguous_input',
    `${file} has the arrays ${quoteSome(listed, 10)}. ${fix}`,
  );
}

/** By name; or, among arrays that were saved without names, the only list of whole numbers or text. */
function labelArrays(arrays: readonly NamedArray[]): NamedArray[] {
  const byName = named(arrays, 'labels');
  return byName.length > 0
    ? byName
    : arrays.filter(
        ({ name, shape, isWhole, isText }) =>
          /^arr_\d+$/.test(name) && shape.length === 1 && (isWhole || isText),
      );
}

export function labelsFromArrays(
  file: string,
  arrays: readonly NamedArray[],
): AsyncIterable<Label> {
  return asLabels(
    theOnly(
      file,
      arrays.length === 1 ? arrays : labelArrays(arrays),
      arrays,
      'Call the one with the labels "labels".',
    ).rows(true),
  );
}

export function asLabels(rows: ReturnType<NamedArray['rows']>): AsyncIterable<Label> {
  return mapEach(rows, (row) => (row.length === 1 ? row[0] : row) as Label);
}

export function rowsFromArrays(
  file: string,
  arrays: readonly NamedArray[],
  context: ReadContext,
): AsyncIterable<FileRow> {
  const labelled = labelArrays(arrays);
  const numeric = arrays.filter(
    (array) => !array.isText && !labelled.includes(array) && array.shape.length > 0,
  );
  const fractional = numeric.filter(({ isWhole }) => !isWhole);
  const matrices = fractional.filter(({ shape }) => shape.length > 1);
  const candidates =
    context.array === undefined
      ? [named(matrices, 'scores'), matrices, fractional, numeric].find((found) => found.length > 0)
      : arrays.filter(({ name }) => name === context.array);
  const scores = theOnly(
    file,
    candidates ?? [],
    arrays,
    'Name the one with the scores with --array.',
  );
  const alike = numeric.filter(
    (array) =>
      array !== scores &&
      array.isWhole &&
      array.shape.length === 2 &&
      array.shape.join() === scores.shape.join(),
  );
  // Whole numbers in the scores' shape could be one-hot labels, so they must be called indices.
  if (alike.length > 0)
    theOnly(
      file,
      named(alike, 'indices'),
      arrays,
      'Call the whole numbers "indices" if they are the columns of top-k scores, or "labels" if they are one-hot.',
    );
  const [indices] = named(alike, 'indices');
  const [classes] = named(arrays, 'classes').filter(
    ({ shape }) => shape.length === 1 && shape[0] === scores.shape[1],
  );
  const labels =
    labelled.length === 0 || context.labels
      ? undefined
      : theOnly(file, labelled, arrays, 'Call only the true labels "labels".');
  const [ids] = named(arrays, 'ids').filter(
    ({ shape }) => shape.join() === String(scores.shape[0]),
  );
  for (const [role, array] of Object.entries({
    Scores: scores,
    Indices: indices,
    Classes: classes,
    Labels: labels,
    Ids: ids,
  })) {
    if (array)
      context.onNote?.(role, `the array "${array.name}", of shape (${array.shape.join(', ')})`);
  }

  let rows = new Batched(scoreRows(file, scores, indices ? undefined : classes, context));
  if (indices)
    rows = attach(
      file,
      rows,
      `its array ${indices.name}`,
      () => indices.rows(),
      (row, list) => Object.assign(row, { indices: list as ArrayLike<number> }),
    );
  if (labels)
    rows = attach(
      file,
      rows,
      `its array ${labels.name}`,
      () => asLabels(labels.rows(true)),
      (row, label) => Object.assign(row, { label }),
    );
  if (ids)
    rows = attach(
      file,
      rows,
      `its array ${ids.name}`,
      () => ids.rows(true),
      (row, id) => Object.assign(row, { id: id[0] as string }),
    );
  return rows;
}

/** An array of class names acts as a header. */
async function* scoreRows(
  file: string,
  scores: NamedArray,
  names: NamedArray | undefined,
  context: ReadContext,
): Batches<FileRow> {
  const header: string[] = [];
  for await (const name of names?.rows(true) ?? []) header.push(cellText(name[0]));
  const table = { name: file, header, width: header.length, sample: [header.map(() => '0.5')] };
  const layout = names && layoutOf(table, context);
  const origin = {
    file,
    classes: layout?.classes,
    headerOrder: layout?.headerOrder,
    unknownColumns: layout?.unknownColumns,
  };
  yield* batchesOf(
    mapEach(scores.rows(), (row) => {
      const ordered =
        layout && row.length === header.length ? layout.scores.map((column) => row[column]) : row;
      return { scores: ordered as ArrayLike<number>, [ORIGIN]: origin };
    }),
  );
}
