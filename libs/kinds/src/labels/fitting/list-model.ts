import type { CompiledDag } from '@hedgeset/dag';
import { InputError, requireNumbers } from '@hedgeset/errors';
import type { RowScores } from '@hedgeset/solver';
import { fitMixture, sum } from '@hedgeset/stats';
import { isRowScores, type Evidence, type Example } from '../../example';
import { fitHead, headChances, UNFITTED_HEAD, type List } from './head';
import { checkLinks, linksOf, type Links } from './links';
import { KERNEL_COUNT, TailKernels } from './tail';

/** What top-k rows really mean: how often each listed class is right, and where the truth is when none is. */
export interface ListModel {
  readonly head: readonly number[];
  /** The weight of each of the tail's kernels. */
  readonly tail: readonly number[];
  readonly links: Links;
}

/** Unlisted classes with less than this share of the tail are scored alike, which keeps solving quick. */
const LEAST_SHARE_TOLD_APART = 1e-3;

/** Nothing for a row that scores every class, or none. */
export function listIn(evidence: Evidence, classCount: number): List | undefined {
  if (!isRowScores(evidence) || evidence.kind !== 'sparse') return undefined;
  const { columns, values } = evidence;
  if (columns.length === classCount || columns.length === 0) return undefined;
  const order = [...columns.keys()].sort(
    (a, b) => values[b] - values[a] || columns[a] - columns[b],
  );
  return { columns: order.map((i) => columns[i]), scores: order.map((i) => values[i]) };
}

export function fitListModel(
  examples: readonly Example[],
  classCount: number,
  dag: CompiledDag | undefined,
): ListModel {
  const rows = examples.flatMap(({ scores, truth }) => {
    const list = listIn(scores, classCount);
    return list
      ? { list, label: list.columns.find((column) => truth.includes(column)) ?? truth[0] }
      : [];
  });
  const links = linksOf(
    rows.map(({ list }) => list),
    classCount,
  );
  const kernels = new TailKernels(links, dag);
  const densities = rows
    .filter(({ list, label }) => !list.columns.includes(label))
    .map(({ list, label }) => kernels.of(list).map((kernel) => kernel[label]));
  return { head: fitHead(rows), tail: fitMixture(densities, KERNEL_COUNT), links };
}

export function listScorer(
  { head, tail, links }: ListModel,
  dag: CompiledDag | undefined,
): (list: List) => RowScores {
  const kernels = new TailKernels(links, dag);
  const shares = new Float64Array(links.length);
  return (list) => {
    const values = headChances(list, head);
    const another = values.pop()!;
    const columns = [...list.columns];
    shares.fill(0);
    kernels.of(list).forEach((kernel, part) => {
      const weight = tail[part];
      for (let column = 0; column < shares.length; column++)
        shares[column] += weight * kernel[column];
    });
    let left = 0;
    for (let column = 0; column < shares.length; column++) {
      if (shares[column] < LEAST_SHARE_TOLD_APART) left += shares[column];
      else values[columns.push(column) - 1] = another * shares[column];
    }
    const others = shares.length - columns.length;
    return { kind: 'sparse', columns, values, rest: others > 0 ? (another * left) / others : 0 };
  };
}

export function checkListModel(json: Record<string, unknown>, classCount: number): ListModel {
  const tail = requireNumbers('tail', json.tail, KERNEL_COUNT);
  if (tail.some((weight) => weight < 0) || Math.abs(sum(tail) - 1) > 1e-9)
    throw new InputError('invalid_model', 'the weights of its "tail" do not sum to 1.');
  return {
    head: requireNumbers('head', json.head, UNFITTED_HEAD.length),
    tail,
    links: checkLinks(json.links, classCount),
  };
}
