/**
 * Finds the runs of positions whose mass is at least a price. The row is cut once into stretches
 * that only rise or only fall, so each price costs a binary search a stretch, not a scan.
 */
export class PayingRuns {
  private stretchEnds: number[] = [];

  constructor(private readonly masses: Float64Array) {}

  /** Call after the masses change. */
  index(): void {
    const { masses } = this;
    this.stretchEnds = [];
    let direction = 0;
    for (let position = 1; position < masses.length; position++) {
      const change = Math.sign(masses[position] - masses[position - 1]);
      if (change * direction < 0) {
        this.stretchEnds.push(position);
        direction = 0;
      } else direction ||= change;
    }
    this.stretchEnds.push(masses.length);
  }

  /** Half-open ranges, flattened. */
  at(price: number): number[] {
    const { masses } = this;
    const runs: number[] = [];
    let start = 0;
    for (const end of this.stretchEnds) {
      const startPays = masses[start] >= price;
      if (startPays !== (runs.length % 2 === 1)) runs.push(start);
      if (startPays !== masses[end - 1] >= price) {
        let same = start;
        let different = end - 1;
        while (different - same > 1) {
          const middle = (same + different) >> 1;
          if (masses[middle] >= price === startPays) same = middle;
          else different = middle;
        }
        runs.push(different);
      }
      start = end;
    }
    if (runs.length % 2 === 1) runs.push(masses.length);
    return runs;
  }
}
