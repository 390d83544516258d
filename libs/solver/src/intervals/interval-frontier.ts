import type { Ranges } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';

const STARTS = 1;
const CONTINUES = 2;
const MOST_CELLS = 2 ** 30;

/**
 * The mass rule on intervals: the most mass for each exact size and number of intervals, by a
 * backward scan in O(positions * size * budget). Ties go to the set that starts and ends first.
 */
export class IntervalFrontier {
  private decisions = new Uint8Array(0);

  constructor(
    private readonly masses: Float64Array,
    private readonly maxNodes: number,
  ) {}

  /** By size, the sets with at least `leastMass` and more mass than every smaller one. */
  frontier(mostSize: number, leastMass: number): Ranges[] {
    const width = mostSize + 1;
    const best = this.scan(width);
    const frontier: Ranges[] = leastMass <= 0 ? [[]] : [];
    let toBeat = Math.max(0, leastMass - 1);
    for (let size = 1; size <= mostSize; size++) {
      let count = 1;
      for (let k = 2; k <= this.maxNodes; k++) {
        if (best[k * width + size] > best[count * width + size]) count = k;
      }
      if (best[count * width + size] <= toBeat) continue;
      toBeat = best[count * width + size];
      frontier.push(this.trace(count, size, width));
    }
    return frontier;
  }

  private scan(width: number): Float64Array {
    const { masses, maxNodes } = this;
    const layer = (maxNodes + 1) * width;
    if (masses.length * layer > MOST_CELLS) {
      throw new InputError(
        'limit_exceeded',
        `The mass rule cannot search ${maxNodes} intervals over ${masses.length} years. Use the price rule, fewer nodes or fewer years.`,
      );
    }
    if (this.decisions.length < masses.length * layer) {
      this.decisions = new Uint8Array(masses.length * layer);
    }
    const { decisions } = this;
    // From a position onwards: the best set, and the best whose first interval starts there.
    const closed = new Float64Array(layer).fill(-Infinity);
    const open = new Float64Array(layer).fill(-Infinity);
    closed[0] = 0;
    for (let position = masses.length - 1; position >= 0; position--) {
      const mass = masses[position];
      const largest = Math.min(width - 1, masses.length - position);
      const offset = position * layer;
      for (let k = maxNodes; k >= 1; k--) {
        for (let cell = k * width + largest; cell >= k * width + k; cell--) {
          const going = open[cell - 1];
          const ending = closed[cell - width - 1];
          const value = (open[cell] = mass + (going > ending ? going : ending));
          let decision = going > ending ? CONTINUES : 0;
          if (value >= closed[cell]) {
            closed[cell] = value;
            decision |= STARTS;
          }
          decisions[offset + cell] = decision;
        }
      }
    }
    return closed;
  }

  private trace(count: number, size: number, width: number): Ranges {
    const layer = (this.maxNodes + 1) * width;
    const ranges: number[] = [];
    let position = 0;
    for (let k = count, left = size; k > 0; k--) {
      while (!(this.decisions[position * layer + k * width + left] & STARTS)) position++;
      ranges.push(position);
      while (this.decisions[position++ * layer + k * width + left--] & CONTINUES);
      ranges.push(position);
    }
    return ranges;
  }
}
