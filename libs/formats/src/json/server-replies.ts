import { InputError, isRecord, quote, quoteSome } from '@hedgeset/errors';
import { hasEvidence, SCORE_FIELDS, scoredList, scoredListsIn } from '@hedgeset/rows';
import type { ReadContext } from '../read-options';
import { isScoreName } from '../tables/column-names';

type Fields = Record<string, unknown>;

/** An output of the Open Inference Protocol, which KServe, Triton and MLServer speak. */
interface Tensor {
  readonly name?: string;
  readonly datatype?: string;
  readonly shape: readonly number[];
  readonly data: readonly unknown[];
}

const isTensor = (value: unknown): value is Tensor =>
  isRecord(value) && Array.isArray(value.shape) && Array.isArray(value.data);

export function isTensorReply(reply: Fields): reply is Fields & { outputs: Tensor[] } {
  return Array.isArray(reply.outputs) && reply.outputs.length > 0 && reply.outputs.every(isTensor);
}

/** Whether an object is a row or a reply, rather than a table's record. */
export function holdsScores(fields: Fields): boolean {
  if (hasEvidence(fields) || Array.isArray(fields.confidences)) return true;
  const fractions = Object.values(fields).filter((x) => typeof x === 'number' && x % 1 !== 0);
  return fractions.length < 2 && scoredListsIn(fields).length > 0;
}

/** The rows of a model server's reply to a batch, or nothing if the value is not one. */
export function rowsInReply(
  reply: unknown,
  file: string,
  context: ReadContext,
): Fields[] | undefined {
  if (!isRecord(reply) || ['scores', 'samples', 'response', 'tokens'].some((key) => key in reply))
    return undefined;
  const batches = isTensorReply(reply)
    ? [['outputs', tensorRows(reply.outputs, file, context)] as const]
    : Object.entries(reply).flatMap(([key, list]) => {
        const isBesideScores = hasEvidence(reply) && !SCORE_FIELDS.includes(key);
        const rows = isBesideScores ? undefined : batchRows(key, list, context);
        return rows ? [[key, rows] as const] : [];
      });
  if (batches.length !== 1) return undefined;
  const [[key, rows]] = batches;
  if (rows.length === 1) return [{ ...withoutKey(reply, key), ...rows[0] }];
  if (reply.label === undefined) return rows;
  throw new InputError(
    'ambiguous_input',
    `${file} has one "label" beside the ${rows.length} rows in ${quote(key)}. Give the labels with --labels.`,
  );
}

function withoutKey(fields: Fields, key: string): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name !== key));
}

function batchRows(key: string, list: unknown, { classes }: ReadContext): Fields[] | undefined {
  if (!Array.isArray(list) || list.length === 0 || scoredList(list)) return undefined;
  const isUsualKey = key === 'predictions' || key === 'outputs';
  if (list.every(isRecord)) {
    if (list.some(holdsScores)) return list;
    const areScores = list.every((row) => Object.values(row).every((x) => typeof x === 'number'));
    return isUsualKey && areScores ? list.map((scores) => ({ scores })) : undefined;
  }
  if (!isUsualKey || !list.every(Array.isArray)) return undefined;
  const isOneDigitsRow = list[0].length === 10 && 10 ** list.length === classes.count;
  return isOneDigitsRow ? undefined : list.map((scores) => ({ scores }));
}

function tensorRows(outputs: readonly Tensor[], file: string, context: ReadContext): Fields[] {
  const floats = outputs.filter(({ datatype = 'FP32' }) => /^(?:FP|BF)/.test(datatype));
  const candidates =
    context.array !== undefined
      ? outputs.filter(({ name }) => name === context.array)
      : floats.filter(({ name = '' }) => floats.length === 1 || isScoreName(name));
  if (candidates.length !== 1) {
    const fix =
      floats.length > 0
        ? 'Name the one with the scores with --array.'
        : 'None holds scores: ask the server for probabilities.';
    throw new InputError(
      'ambiguous_input',
      `${file} is a KServe reply with the outputs ${quoteSome(outputs.map(({ name = '' }) => name))}. ${fix}`,
    );
  }
  const [{ shape, data }] = candidates;
  const values = data.flat(shape.length);
  if (values.length === 0 || values.length !== shape.reduce((size, length) => size * length, 1))
    throw new InputError(
      'invalid_file',
      `${file} is a KServe reply with ${values.length} scores for the shape ${quote(shape)}. Check that it is whole.`,
    );
  // One axis is a row without a batch, unless a binary model gives one number an input.
  const isBinaryBatch =
    context.classes.count === 2 &&
    (values.length !== 2 || Math.abs(Number(values[0]) + Number(values[1]) - 1) > 1e-3);
  const count = shape.length > 1 || isBinaryBatch ? shape[0] : 1;
  const width = values.length / count;
  // Whole numbers or text in the shape of the scores say which class each one is.
  const beside = outputs.find(
    (output) =>
      width > 1 &&
      !floats.includes(output) &&
      output !== candidates[0] &&
      String(output.shape) === String(shape),
  );
  const classes = beside?.data.flat(shape.length);
  return Array.from({ length: count }, (_, row) => {
    const part = (list: unknown[]): unknown[] => list.slice(row * width, (row + 1) * width);
    return { scores: part(values), ...(classes && { classes: part(classes) }) };
  });
}
