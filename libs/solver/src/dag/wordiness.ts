/**
 * Between sets of equal size and mass, the one whose nodes sum to the least *wordiness* wins:
 * the fewest nodes, then the most specific. What is still tied goes to the earliest nodes.
 */
export const WORDINESS_OF_A_NODE = 2 ** 40;

export function wordinessOf(nodeSize: number): number {
  return WORDINESS_OF_A_NODE + nodeSize;
}
