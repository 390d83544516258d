import type { Measure } from '@hedgeset/kinds';
import type { Readability } from './evaluation';
import { meanOver, Tallies } from './tally';

/** How the answered rows' sets read, which a mean size hides: a few of "anything" outweigh the rest. */
export class ReadabilityTally {
  private readonly bySize = new Tallies<number>();
  private rows = 0;
  private nodes = 0;

  add({ size, nodeCount, abstained }: Measure): void {
    if (abstained) return;
    this.bySize.of(size).rows++;
    this.rows++;
    this.nodes += nodeCount;
  }

  get figures(): Required<Readability> {
    const { bySize, rows, nodes } = this;
    let seen = 0;
    const middle = bySize.sorted().find(([, tally]) => 2 * (seen += tally.rows) >= rows);
    return {
      medianSize: middle?.[0] ?? null,
      singletonShare: (bySize.get(1)?.rows ?? 0) / (rows || 1),
      meanNodes: meanOver(rows, nodes),
    };
  }
}

export function readabilityOf(measures: readonly Measure[]): Required<Readability> {
  const tally = new ReadabilityTally();
  for (const measure of measures) tally.add(measure);
  return tally.figures;
}
