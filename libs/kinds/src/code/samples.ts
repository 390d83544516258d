import { InputError, quote } from '@hedgeset/errors';
import {
  answerStart,
  invalid,
  isList,
  MAX_SAMPLE_CHARACTERS,
  readReply,
  readSamples,
  readTokens,
  type Row,
} from '@hedgeset/rows';
import { sum } from '@hedgeset/stats';
import { completionOf, labelsIn, prefixOf, skippedIn, type Completion } from './completion';

/** Fewer than for other answers, as every pair is compared. */
const MOST_CODE_SAMPLES = 200;

export interface Sample {
  /** Without any echoed prefix or reasoning, which take up the reply's first `start` characters. */
  readonly text: string;
  readonly start: number;
}

/** Several completions of one prefix, or one that has no log-probabilities. */
export interface Samples {
  readonly kind: 'completions';
  readonly prefix: string;
  readonly samples: readonly Sample[];
  /** All their text, as that is what the row costs to hold. */
  readonly values: string;
  /** The first choice of a reply, if it has log-probabilities. */
  readonly first?: Completion;
}

export type CodeEvidence = Completion | Samples;

export const samplesOf = (evidence: CodeEvidence): readonly Sample[] =>
  evidence.kind === 'completion' ? [evidence] : evidence.samples;

/** Never reads `passed` or `label`. */
export function readCode(row: Row): CodeEvidence {
  const prefix = prefixOf(row);
  if (row.response === undefined && row.tokens === undefined)
    return withinLimits(gathered(prefix, listedSamples(row.samples)));
  const choices =
    row.response === undefined ? [readTokens(row.tokens, row.logprobs)] : readReply(row.response);
  const hasTokens = choices[0].tokens !== undefined || choices[0].text === '';
  const first = hasTokens ? completionOf(prefix, choices[0]) : undefined;
  if (first && choices.length === 1) return first;
  const samples = choices.map((choice) => after(choice.text, skippedIn(prefix, choice)));
  // A model that takes only the first choice has no need of limits on the rest.
  return first ? { ...gathered(prefix, samples), first } : withinLimits(gathered(prefix, samples));
}

const after = (text: string, start: number): Sample => ({ text: text.slice(start), start });

function listedSamples(samples: unknown): Sample[] {
  if (samples === undefined) {
    throw invalid(
      'it has no completion. Give "samples", "tokens" and "logprobs", or the server\'s reply as "response".',
    );
  }
  if (!Array.isArray(samples) || samples.length === 0)
    throw invalid(`"samples" is ${quote(samples)}. Give a list of one or more completions.`);
  requireFew(samples.length);
  return readSamples(samples).map((sample, i) => {
    const text = sample ?? '';
    if (typeof text === 'string') return after(text, answerStart(text, true));
    throw invalid(`sample ${i + 1} is ${quote(text)}. Give code as text, or null for none.`);
  });
}

function requireFew(count: number): void {
  if (count <= MOST_CODE_SAMPLES) return;
  throw new InputError(
    'limit_exceeded',
    `it has ${count} samples; the limit for code is ${MOST_CODE_SAMPLES}. Give fewer.`,
  );
}

function gathered(prefix: string, samples: Sample[]): Samples {
  return { kind: 'completions', prefix, samples, values: samples.map(({ text }) => text).join('') };
}

/** Each sample is parsed after the prefix, so the prefix counts once for each. */
export function withinLimits(evidence: CodeEvidence): CodeEvidence {
  const samples = samplesOf(evidence);
  requireFew(samples.length);
  const length = sum(samples.map(({ text }) => evidence.prefix.length + text.length));
  if (length <= MAX_SAMPLE_CHARACTERS) return evidence;
  throw new InputError(
    'limit_exceeded',
    `its samples, each with the prefix, have ${length} characters; the limit is ${MAX_SAMPLE_CHARACTERS}. Give fewer samples or a shorter prefix.`,
  );
}

export const isTested = ({ passed }: Row): boolean => passed !== undefined && passed !== null;

/** The labels and the samples that passed. A tested row may have neither. */
export function referencesIn(row: Row): string[] {
  if (!isTested(row)) return labelsIn(row);
  const samples = samplesOf(readCode(row));
  const marks: unknown[] = isList(row.passed) ? Array.from(row.passed) : [row.passed];
  if (marks.length !== samples.length) {
    throw new InputError(
      'invalid_label',
      `"passed" has length ${marks.length}, and the row has ${samples.length} ${samples.length === 1 ? 'sample' : 'samples'}. Give true or false for each.`,
    );
  }
  const odd = marks.findIndex((mark) => ![true, false, 1, 0, null].some((ok) => ok === mark));
  if (odd >= 0) {
    throw new InputError(
      'invalid_label',
      `"passed" holds ${quote(marks[odd])}. Give true or false for each sample.`,
    );
  }
  const hasLabel = isList(row.label) ? row.label.length > 0 : (row.label ?? null) !== null;
  const passed = samples.filter((_, i) => marks[i]).map(({ text }) => text);
  return [...new Set([...(hasLabel ? labelsIn(row) : []), ...passed])];
}

/** For samples, the chance that a line of one is in another; a lone sample is surer the shorter it is. */
export function surenessOf(evidence: CodeEvidence): number {
  if (evidence.kind === 'completion')
    return Math.exp(sum(evidence.values.map(({ logprob }) => logprob)));
  const { samples, values } = evidence;
  if (values === '') return 0;
  if (samples.length === 1) return 1 / (1 + Math.log1p(values.length));
  const counts = new Map<string, number>();
  for (const { text } of samples) {
    for (const line of new Set(text.replace(/[^\S\n]/g, '').split('\n')))
      if (/[\p{L}\p{N}]/u.test(line) && !line.startsWith('```'))
        counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const lines = [...counts.values()];
  return sum(lines.map((n) => n * (n - 1))) / (sum(lines) * (samples.length - 1) || 1);
}
