import type { AnySet, SetNode } from '../engine';
import type { Words } from '../kind';

export const CLASS_WORDS: Words = {
  node: 'node',
  claim: 'the set holds the true label',
  claimOfSeveral: "the set holds at least one of a row's labels",
  allAnything:
    'Every set is "anything": too many true labels have a score near 0 for anything smaller to be safe. Raise epsilon, or give fuller scores.',
  noEvidence: 'have no answer that could be read. Check --space.',
};

export function describeClasses({ nodes }: AnySet): string {
  return nodes.length === 0 ? 'nothing' : nodes.map(describeNode).join(', ');
}

/** Runs of numbers read best in order, and without their masses. */
export function describeRuns({ nodes }: AnySet): string | undefined {
  if (nodes.length === 0 || nodes.some((node) => node.from === undefined)) return undefined;
  return nodes
    .toSorted((a, b) => a.from! - b.from!)
    .map((node) => node.name)
    .join(', ');
}

export function describeNode(node: SetNode): string {
  const detail = node.itself ? ' (itself)' : node.size > 1 ? ` (${node.size} classes)` : '';
  return `${shortName(node)}${detail} ${percentOf(node.mass)}`;
}

export function percentOf(mass: number): string {
  const percent = Math.round(100 * mass);
  return `${percent === 0 && mass > 0 ? '<1' : percent}%`;
}

/** A WordNet name lists every synonym; the first is the usual word. */
export function shortName({ id, name }: Pick<SetNode, 'id' | 'name'>): string {
  return /^n\d{8}$/.test(id) ? name.split(', ')[0] : name;
}
