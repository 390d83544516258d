/** An axis spans at least this share of its values, or its labels would need more digits than fit. */
const LEAST_SPAN = 0.005;

export function roundTicks(low: number, high: number): number[] {
  const rough = (Math.max(high - low, LEAST_SPAN * Math.abs(high)) || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough)!;
  const last = Math.max(1, Math.ceil(high / step - 1e-9));
  const first = Math.min(last - 1, Math.floor(low / step + 1e-9));
  return Array.from({ length: last - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  );
}

export function logTicks(low: number, high: number): number[] {
  const factors = high / low > 300 ? [1] : high / low > 20 ? [1, 3] : [1, 2, 5];
  const ladder = Array.from({ length: 14 }, (_, i) =>
    factors.map((factor) => factor * 10 ** (i - 3)),
  ).flat();
  return ladder.slice(
    ladder.findLastIndex((tick) => tick <= low),
    ladder.findIndex((tick) => tick > low && tick >= high) + 1,
  );
}
