import { InputError, quote } from '@hedgeset/errors';

/** One of a model's answers; `null` where it gave none. */
export type Sample = string | number | null;

export const MAX_SAMPLES = 1000;
export const MAX_SAMPLE_CHARACTERS = 1_000_000;

/** A row's `samples`, checked before any of their text is read. */
export function readSamples(samples: unknown): readonly Sample[] {
  if (!Array.isArray(samples)) {
    throw new InputError(
      'invalid_scores',
      `"samples" is ${quote(samples)}. Give a list of the model's answers.`,
    );
  }
  if (samples.length > MAX_SAMPLES) {
    throw new InputError(
      'limit_exceeded',
      `it has ${samples.length} samples. Give at most ${MAX_SAMPLES}.`,
    );
  }
  let characters = 0;
  for (const [i, sample] of (samples as unknown[]).entries()) {
    if (typeof sample === 'string') characters += sample.length;
    else if (sample !== null && !Number.isFinite(sample)) {
      throw new InputError(
        'invalid_scores',
        `sample ${i + 1} is ${quote(sample)}. Give each answer as text or a number, or null for none.`,
      );
    }
  }
  if (characters > MAX_SAMPLE_CHARACTERS) {
    throw new InputError(
      'limit_exceeded',
      `its samples have ${characters} characters in all. Give at most ${MAX_SAMPLE_CHARACTERS}.`,
    );
  }
  return samples as Sample[];
}
