import type { GateCosts } from './gate-costs';
import type { GateMasses } from './gate-masses';
import { BOTH, EITHER, type Gates } from './gates';

/** What is left to do at a gate. */
export const UNUSED = 0;
export const ONLY_EMPTY = 1;
/** All its leaves have one mass, so its best sets are the same for every row. */
export const EVEN = 2;
export const OPEN = 3;

/** Bounds the time and memory that the lists of even gates take. */
export const MOST_EVEN_LEAVES = 1024;

/**
 * Hands a limit on the whole set's cost down the circuit: how much each gate's part may cost, if
 * all the other parts are at their cheapest. Under a tight limit, few gates stay open.
 */
export class GateRoom {
  /** At `gate * width + nodes`. It never rises with the nodes. */
  readonly room: Float64Array;
  readonly state: Uint8Array;
  /** The first `usedCount` are the gates in use, each before its inputs. */
  readonly used: Int32Array;
  usedCount = 0;
  private readonly offered: Float64Array;

  constructor(
    private readonly gates: Gates,
    private readonly masses: GateMasses,
    private readonly costs: GateCosts,
    private readonly width: number,
  ) {
    this.room = new Float64Array(gates.count * width);
    this.state = new Uint8Array(gates.count);
    this.used = new Int32Array(gates.count);
    this.offered = new Float64Array(width);
  }

  limitTo(mostCost: number, mostNodes: number): void {
    const { state, used, offered, room, width } = this;
    const { kind, left, right, count } = this.gates;
    for (let i = 0; i < this.usedCount; i++) state[used[i]] = UNUSED;
    this.usedCount = 0;
    for (let k = 0; k < width; k++) offered[k] = k <= mostNodes ? mostCost : -Infinity;
    this.offer(count - 1, offered, 0);
    for (let gate = count - 1; gate >= 0; gate--) {
      if (state[gate] === UNUSED) continue;
      used[this.usedCount++] = gate;
      if (this.isOnlyEmpty(gate)) state[gate] = ONLY_EMPTY;
      else if (this.isEven(gate)) state[gate] = EVEN;
      else if (kind[gate] === EITHER) {
        this.offer(left[gate], room, gate * width);
        this.offer(right[gate], room, gate * width);
      } else if (kind[gate] === BOTH) {
        this.offerBeside(gate, left[gate], right[gate]);
        this.offerBeside(gate, right[gate], left[gate]);
      }
    }
  }

  /** Covering a leaf that does not pay adds at least its shortfall to the cost. */
  private isOnlyEmpty(gate: number): boolean {
    if (!this.gates.mayBeEmpty[gate]) return false;
    const most = this.masses.most[gate];
    const shortfall = this.costs.price - most;
    const room = this.room[gate * this.width + (this.gates.coversForFree[gate] ? 0 : 1)];
    return most === 0 || (shortfall >= 0 && this.masses.total[gate] + shortfall > room);
  }

  private isEven(gate: number): boolean {
    const { gates, masses } = this;
    return (
      masses.most[gate] > 0 &&
      masses.least[gate] === masses.most[gate] &&
      gates.leaves[gate] <= MOST_EVEN_LEAVES
    );
  }

  private offerBeside(gate: number, input: number, sibling: number): void {
    const { room, width, offered, costs } = this;
    costs.find(sibling);
    const { least } = costs;
    const last = costs.mostUseful[sibling];
    for (let k = 0; k < width; k++) {
      let most = -Infinity;
      for (let j = 0; j <= last && k + j < width; j++) {
        const left = room[gate * width + k + j] - least[sibling * width + j];
        if (left > most) most = left;
      }
      offered[k] = most;
    }
    this.offer(input, offered, 0);
  }

  private offer(gate: number, limits: Float64Array, from: number): void {
    const { room, width, state } = this;
    this.costs.find(gate);
    const { least } = this.costs;
    const at = gate * width;
    let fewest = 0;
    while (fewest < width && limits[from + fewest] < least[at + fewest]) fewest++;
    if (fewest === width) return;
    const isNew = state[gate] === UNUSED;
    state[gate] = OPEN;
    for (let k = 0; k < width; k++)
      if (isNew || limits[from + k] > room[at + k]) room[at + k] = limits[from + k];
  }
}
