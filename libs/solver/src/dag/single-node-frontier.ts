import type { CompiledDag } from '@hedgeset/dag';
import type { Selection } from '../row-solver';
import type { SlotMasses } from './slot-masses';

/** The mass rule with a budget of one node, on any DAG: a scan from the smallest node up. */
export class SingleNodeFrontier {
  private readonly innerBySize: Int32Array;

  constructor(
    private readonly dag: CompiledDag,
    private readonly masses: SlotMasses,
  ) {
    const inner = [...dag.size.keys()].filter((node) => dag.pickable[node] && dag.size[node] > 1);
    this.innerBySize = Int32Array.from(inner.sort((a, b) => dag.size[a] - dag.size[b]));
  }

  frontier(mostSize: number, leastMass: number): Selection[] {
    const frontier: Selection[] = [{ nodes: [], size: 0, mass: 0 }];
    const offer = (node: number): void => {
      const last = frontier[frontier.length - 1];
      const size = this.dag.size[node];
      const mass = this.masses.ofNode(node);
      if (size > mostSize || mass <= last.mass) return;
      frontier[frontier.length - (size === last.size ? 1 : 0)] = { nodes: [node], size, mass };
    };
    offer(this.dag.slotNode[this.masses.heaviestSlot()]);
    for (const node of this.innerBySize) {
      if (this.dag.size[node] > mostSize) break;
      offer(node);
    }
    return frontier.filter(({ mass }) => mass >= leastMass);
  }
}
