import { TIE_MARGIN } from '../margin';
import { rowsNeeded, type ErrorRates } from '../miss-count';

/** Shares of the rows below each cut, finest first. Hard rows differ most, so they get the narrow bands. */
const LAYOUTS = [[0.1, 0.2, 0.4, 0.6, 0.8], [0.2, 0.4, 0.6, 0.8], [0.25, 0.5], [0.5]];
const LEAST_ROWS_A_BAND = 100;
/** With only the fewest possible rows, a band's threshold is its worst row's. */
const TIMES_THE_FEWEST_ROWS = 3;

/** A row's band, counted from the least sure. A cut belongs to the band above it. */
export function bandOf(sureness: number, cuts: readonly number[]): number {
  const above = cuts.findIndex((cut) => sureness < cut);
  return above < 0 ? cuts.length : above;
}

/** The least sureness that may be this one, rounded. */
function lowestTie(sureness: number): number {
  return sureness - TIE_MARGIN * Math.min(sureness, 1 - sureness);
}

/** Cuts near the given shares of the rows, each just below a tie. No band has under half its due. */
export function cutsAt(sureness: readonly number[], shares: readonly number[]): number[] {
  const sorted = Float64Array.from(sureness).sort();
  const least = Math.max(1, (shares[0] * sorted.length) / 2);
  const tiesWithLast = (row: number): boolean =>
    sorted[row - 1] >= lowestTie(lowestTie(sorted[row]));
  const cuts: number[] = [];
  let below = 0;
  for (const share of shares) {
    const at = Math.floor(share * sorted.length);
    const ends = [at, at + 1];
    while (tiesWithLast(ends[0])) ends[0]--;
    while (tiesWithLast(ends[1])) ends[1]++;
    const [nearest] = ends
      .filter((end) => end - below >= least && sorted.length - end >= least)
      .sort((a, b) => Math.abs(a - at) - Math.abs(b - at));
    if (nearest !== undefined) cuts.push(lowestTie(sorted[(below = nearest)]));
  }
  return cuts;
}

/** Where to cut for as many bands as `rows` can calibrate; nothing if they are too few for two. */
export function bandSharesFor(rows: number, { epsilon, delta }: ErrorRates): number[] | undefined {
  return LAYOUTS.find((shares) => {
    const needed = rowsNeeded({ epsilon, delta: delta && delta / (shares.length + 1) });
    return shares[0] * rows >= Math.max(LEAST_ROWS_A_BAND, TIMES_THE_FEWEST_ROWS * needed);
  });
}

/** Where the fifths of some rows begin, as nearly as ties allow, and which of them each row is in. */
export function fifthsOf(sureness: readonly number[]): { cuts: number[]; fifthOf: number[] } {
  const cuts = cutsAt(sureness, [0.2, 0.4, 0.6, 0.8]);
  return { cuts, fifthOf: sureness.map((each) => bandOf(each, cuts)) };
}
