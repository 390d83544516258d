import type { CompiledDag } from '@hedgeset/dag';
import { InputError, requireNumbers } from '@hedgeset/errors';
import { toUnits, type RowScores } from '@hedgeset/solver';
import { dot, fitMixture, sum } from '@hedgeset/stats';
import type { Head } from '../../classes/head-bounds';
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
const WITH_ROUNDING = 1 + 1e-6;

/** Nothing for a row that scores every class, or none. */
export function listIn(evidence: Evidence, classCount: number): List | undefined {
  if (!isRowScores(evidence) || evidence.kind !== 'sparse') return undefined;
  const { columns, values } = evidence;
  if (columns.length === classCount || columns.length === 0) return undefined;
  if (values.every((value, i) => i === 0 || value < values[i - 1]))
    return { columns, scores: values };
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
    .map(({ list, label }) => {
      const { values, scales } = kernels.of(list);
      return values.map((kernel, part) => kernel[label] * scales[part]);
    });
  return { head: fitHead(rows), tail: fitMixture(densities, KERNEL_COUNT), links };
}

export function listScorer(
  { head, tail, links }: ListModel,
  dag: CompiledDag | undefined,
): (list: List) => Head {
  const kernels = new TailKernels(links, dag);
  const classCount = links.length;
  const withTail = (list: List, listed: readonly number[], another: number): RowScores => {
    const [columns, values] = [[...list.columns], [...listed]];
    const { values: parts, scales } = kernels.of(list);
    const [a, b, c, d, e, f] = parts;
    const [scaleA, scaleB, scaleC, scaleD, scaleE, scaleF] = scales;
    const [weightA, weightB, weightC, weightD, weightE, weightF] = tail;
    let left = 0;
    for (let column = 0; column < a.length; column++) {
      const share =
        weightA * (a[column] * scaleA) +
        weightB * (b[column] * scaleB) +
        weightC * (c[column] * scaleC) +
        weightD * (d[column] * scaleD) +
        weightE * (e[column] * scaleE) +
        weightF * (f[column] * scaleF);
      if (share < LEAST_SHARE_TOLD_APART) left += share;
      else values[columns.push(column) - 1] = another * share;
    }
    const others = classCount - columns.length;
    return { kind: 'sparse', columns, values, rest: others > 0 ? (another * left) / others : 0 };
  };
  return (list) => {
    const values = headChances(list, head);
    const another = values.pop()!;
    const tailIsBelow = (mass: number): boolean => {
      const isBelow = (share: number): boolean => toUnits(another * share * WITH_ROUNDING) < mass;
      return isBelow(1) || (isBelow(1 / classCount) && isBelow(dot(tail, kernels.ceilings(list))));
    };
    return {
      kind: 'head',
      columns: list.columns,
      values,
      tailIsBelow,
      withTail: () => withTail(list, values, another),
    };
  };
}

export function checkListModel(json: Record<string, unknown>, classCount: number): ListModel {
  const tail = requireNumbers('tail', json.tail, KERNEL_COUNT);
  if (tail.some((weight) => weight < 0) || Math.abs(sum(tail) - 1) > 1e-9)
    throw new InputError('invalid_model', 'the weights of its "tail" do not sum to 1.');
  const head = requireNumbers('head', json.head, UNFITTED_HEAD.length);
  // They are seldom read, and as text they take a quarter of the memory.
  const links = JSON.stringify(checkLinks(json.links, classCount));
  return {
    head,
    tail,
    get links(): Links {
      return JSON.parse(links) as Links;
    },
  };
}
