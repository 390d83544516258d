const SCALE = 10n ** 15n;

/** A rate to 15 decimals, so that `1 - 0.9` counts as the 0.1 that was meant. */
function scaled(rate: number): bigint {
  return BigInt(Math.round(rate * Number(SCALE)));
}

/** floor(count * rate) in decimal arithmetic: in binary, 100 * 0.29 falls short of 29. */
export function floorOfShare(count: number, rate: number): number {
  return Number((BigInt(count) * scaled(rate)) / SCALE);
}

/** The least count whose `floorOfShare` is 1. */
export function leastCountWithShare(rate: number): number {
  const share = scaled(rate);
  return share === 0n ? Infinity : Number((SCALE + share - 1n) / share);
}
