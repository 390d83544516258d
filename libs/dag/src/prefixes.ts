import { refuseTooManyNodes, type LabelGraph } from './label-graph';
import type { NodeIdentity } from './node-ids';

/** The node whose first `known` of `length` digits spell `prefix`: "40?" covers 400 to 409. */
export function prefixNode(length: number, prefix: number, known: number): NodeIdentity {
  const span = 10 ** (length - known);
  const id = (known === 0 ? '' : String(prefix).padStart(known, '0')).padEnd(length, '?');
  return { id, name: id, from: prefix * span, to: (prefix + 1) * span - 1 };
}

export function prefixGraph(digits: number): LabelGraph {
  const leafCount = 10 ** digits;
  refuseTooManyNodes((leafCount * 10 - 1) / 9, `digits:${digits}`);
  const children: number[][] = [];
  const prefixes: [prefix: number, known: number][] = [];
  let levelBelow = 0;
  for (let known = digits; known >= 0; known--) {
    const level = children.length;
    for (let prefix = 0; prefix < 10 ** known; prefix++) {
      const length = known === digits ? 0 : 10;
      children.push(Array.from({ length }, (_, digit) => levelBelow + prefix * 10 + digit));
      prefixes.push([prefix, known]);
    }
    levelBelow = level;
  }
  const identify = (node: number): NodeIdentity => prefixNode(digits, ...prefixes[node]);
  return { leafCount, children, root: children.length - 1, identify };
}
