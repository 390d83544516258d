import type { Traffic } from '@hedgeset/monitor';
import { denseScores } from '@hedgeset/solver';

/** Traffic with its samples end to end: thousands of small arrays would take the event loop long to receive. */
export interface PackedTraffic extends Omit<Traffic, 'samples'> {
  readonly scores: Float64Array;
  readonly classes: number;
}

export function packTraffic({ samples, ...counts }: Traffic, classes: number): PackedTraffic {
  const scores = new Float64Array(samples.length * classes);
  samples.forEach((sample, row) => scores.set(denseScores(sample, classes), row * classes));
  return { ...counts, scores, classes };
}

export function unpackTraffic({ scores, classes, ...counts }: PackedTraffic): Traffic {
  const samples = Array.from({ length: scores.length / (classes || 1) }, (_, row) => ({
    kind: 'dense' as const,
    values: scores.subarray(row * classes, (row + 1) * classes),
  }));
  return { ...counts, samples };
}
