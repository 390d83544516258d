import type { Classes } from '@hedgeset/dag';
import type { RowScores } from '@hedgeset/solver';
import type { AnySet, SetNode } from '../engine';
import type { Evidence } from '../example';
import type { ClassSpace } from '../kind';
import { identityOf, likeliestClass, toSetNode } from './best-guess';

/** Adds the detail to a set, from the very scores that it was chosen by. */
export type Detailer = (set: AnySet, evidence: Evidence, scores: RowScores) => AnySet;

export function detailerFor(classes: Classes, space: ClassSpace): Detailer {
  return (set, evidence, scores) => {
    const hasEvidence = evidence.values.length > 0;
    const placed = (node: SetNode): SetNode => ({
      ...node,
      ...space.place?.(node, hasEvidence ? scores : undefined),
    });
    const nodes = set.nodes.map(placed);
    if (!hasEvidence) return { ...set, nodes };
    const guess = toSetNode(
      space.best?.(evidence, scores) ??
        likeliestClass(evidence, scores, (column) => identityOf(classes, column)),
    );
    // The set's own node is taken, so that neither rounding nor a tie sets the two at odds.
    const mayTie = !evidence.answers && evidence.kind !== 'answers';
    const own =
      nodes.find(({ id, size }) => id === guess.id && size === guess.size) ??
      nodes.find(({ size, mass }) => mayTie && size === guess.size && mass === guess.mass);
    return { ...set, nodes, best: own ?? placed(guess) };
  };
}
