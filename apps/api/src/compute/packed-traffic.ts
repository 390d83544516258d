import type { Traffic } from '@hedgeset/monitor';

/** Traffic with its samples end to end: thousands of small arrays would take the event loop long to receive. */
export interface PackedTraffic extends Omit<Traffic, 'samples'> {
  readonly scores: Float64Array;
  readonly classes: number;
}

export function packTraffic({ samples, ...counts }: Traffic): PackedTraffic {
  const classes = samples[0]?.length ?? 1;
  const scores = new Float64Array(samples.length * classes);
  samples.forEach((sample, row) => scores.set(sample, row * classes));
  return { ...counts, scores, classes };
}

export function unpackTraffic({ scores, classes, ...counts }: PackedTraffic): Traffic {
  const samples = Array.from({ length: scores.length / classes }, (_, row) =>
    scores.subarray(row * classes, (row + 1) * classes),
  );
  return { ...counts, samples };
}
