import { nameOf, type Space } from '@hedgeset/dag';
import type { PredictionSet, SetNode } from './engine';

/** A set in words: "dog (118 classes) 71%, wig 22%", or "1979, 1997–2001". */
export function describeSet(set: PredictionSet): string {
  if (set.text !== undefined) return set.text;
  if (set.nodes.length === 0) return 'nothing';
  if (set.nodes.every((node) => node.from !== undefined)) {
    const inOrder = set.nodes.toSorted((a, b) => a.from! - b.from!);
    return inOrder.map((node) => node.name).join(', ');
  }
  return set.nodes.map(describeNode).join(', ');
}

function describeNode(node: SetNode): string {
  const detail = node.itself ? ' (itself)' : node.size > 1 ? ` (${node.size} classes)` : '';
  const percent = Math.round(100 * node.mass);
  return `${shortName(node)}${detail} ${percent === 0 && node.mass > 0 ? '<1' : percent}%`;
}

/** A WordNet name lists every synonym; the first is the usual word. */
export function shortName({ id, name }: Pick<SetNode, 'id' | 'name'>): string {
  return /^n\d{8}$/.test(id) ? name.split(', ')[0] : name;
}

/** How a class or group of a space is shown to people. */
export function displayName(space: Space, id: string): string {
  if (space.kind === 'hierarchy') return shortName({ id, name: nameOf(space, id) });
  return space.kind === 'years' ? id.replace('..', '–') : id;
}
