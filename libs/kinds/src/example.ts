import { isScoreArray, type Replies } from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';
import { argmax } from '@hedgeset/stats';

/** What a model said about one input, in a form of its kind's choosing. Plain data, so threads can share it. */
export interface Evidence {
  readonly kind: string;
  /** Its length tells what the row costs to hold. Empty where nothing could be read. */
  readonly values: ArrayLike<unknown>;
  /** Where an LLM's answers were matched to classes: how many there were, and those that named none. */
  readonly answers?: {
    readonly count: number;
    readonly unmatched: number;
    readonly example?: string;
    /** The columns of the commonest answer, where it names several, as an inner node does. */
    readonly coarse?: readonly number[];
  };
}

/** A checked row. */
export interface Input<Said extends Evidence = Evidence> {
  readonly id: string | number;
  readonly scores: Said;
  readonly group?: string;
  /** The row's text or question, or the end of its prefix, for showing beside its set. */
  readonly caption?: string;
  /** Kept only where sets are shown. */
  readonly replies?: Replies;
}

/** A checked row with the columns that count as right. */
export interface Example<Said extends Evidence = Evidence> extends Input<Said> {
  readonly truth: readonly number[];
  /** The label names no one class: it is an inner node, with `truth` below it, or it is outside the space, with no `truth`. */
  readonly unsettled?: 'inner' | 'outside';
  /** With several true labels: the columns below each one that is an inner node. */
  readonly innerTruth?: readonly (readonly number[])[];
  /** Where answers are not classes: the texts that count as right. */
  readonly references?: readonly string[];
  /** The row says which of its samples passed a test. */
  readonly isTested?: boolean;
}

/** For a row that is kept while its neighbours go, or sent to a thread: a view would take its whole block along. */
export function detached<Row extends Input>(row: Row): Row {
  const values = row.scores.values;
  if (!isScoreArray(values)) return row;
  return values.byteLength < values.buffer.byteLength
    ? { ...row, scores: { ...row.scores, values: values.slice() } }
    : row;
}

export function isRowScores(evidence: Evidence): evidence is RowScores {
  const { kind } = evidence;
  return (
    kind === 'weights' ||
    kind === 'dense' ||
    kind === 'sparse' ||
    kind === 'positions' ||
    kind === 'pieces'
  );
}

/** The best-scored column, where the row has scores by column. */
export function bestColumn(scores: Evidence): number | undefined {
  if (!isRowScores(scores) || scores.kind === 'positions' || scores.kind === 'pieces')
    return undefined;
  if (scores.kind === 'weights') return scores.best;
  return scores.kind === 'sparse' ? scores.columns[argmax(scores.values)] : argmax(scores.values);
}

/** The greatest probability of any one class. */
export function topScore(scores: RowScores): number {
  if (scores.kind === 'weights') return scores.values[scores.best] / scores.total;
  const { values } = scores;
  if (scores.kind !== 'positions') return values[argmax(values)] ?? 0;
  let product = 1;
  for (let at = 0; at < values.length; at += 10) product *= Math.max(...values.slice(at, at + 10));
  return product;
}

/** The greatest probability that the row gives a true class, where it has scores by column. */
export function truthScore({ scores, truth }: Example): number | undefined {
  if (!isRowScores(scores) || scores.kind === 'positions' || scores.kind === 'pieces')
    return undefined;
  const scoreOf = (column: number): number =>
    scores.kind === 'sparse'
      ? (scores.values[scores.columns.indexOf(column)] ?? scores.rest)
      : scores.values[column] / (scores.kind === 'weights' ? scores.total : 1);
  return truth.reduce((most, column) => Math.max(most, scoreOf(column)), 0);
}
