import { refuseTooManyNodes, type LabelGraph } from './label-graph';
import type { NodeIdentity } from './node-ids';

/** Classes in a row, of which a node is an interval. */
export interface Line {
  readonly name: string;
  readonly count: number;
  /** The interval from one column to another, both included. */
  identify(first: number, last: number): NodeIdentity;
}

/** Every interval, above the two that are one class shorter. Quadratic, so only HiGHS uses it. */
export function intervalGraph(line: Line): LabelGraph {
  const leafCount = line.count;
  refuseTooManyNodes((leafCount * (leafCount + 1)) / 2, line.name);
  const children: number[][] = [];
  const intervals: [first: number, last: number][] = [];
  let levelBelow = 0;
  for (let length = 1; length <= leafCount; length++) {
    const level = children.length;
    for (let first = 0; first + length <= leafCount; first++) {
      children.push(length === 1 ? [] : [levelBelow + first, levelBelow + first + 1]);
      intervals.push([first, first + length - 1]);
    }
    levelBelow = level;
  }
  const identify = (node: number): NodeIdentity => line.identify(...intervals[node]);
  return { leafCount, children, root: children.length - 1, identify };
}
