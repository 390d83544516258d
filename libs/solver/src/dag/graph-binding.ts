import { dagOf, type LabelGraph } from '@hedgeset/dag';
import { writeMasses } from '../row-scores';
import type { DagBinding } from './dag-optimiser';

/** A space's own graph, with one slot a score column. */
export function graphBinding(graph: LabelGraph): DagBinding {
  const dag = dagOf(graph);
  return {
    dag,
    writeMasses: (scores, masses) => writeMasses(scores, dag.slotOfLeaf, masses),
    slotOf: (column) => dag.slotOfLeaf[column],
    identify: (node) => graph.identify(dag.source[node]),
  };
}
