import { quote } from '@hedgeset/errors';
import {
  answerStart,
  invalid,
  readReply,
  readSamples,
  readTokens,
  requireTokens,
  type Choice,
  type Row,
  type Token,
} from '@hedgeset/rows';
import type { Answers, Span } from './answers';
import { findYears, type YearMention } from './find-years';
import { isDate } from './quantity-evidence';
import type { YearsSpace } from './years';

export interface YearReading extends YearsSpace {
  /** False ignores years in words and "the '80s". */
  readonly readsWords?: boolean;
}

/** The answer is at the start; past this, a text is not searched. */
const LONGEST_ANSWER = 20_000;

export function readAnswers(row: Row, space: YearReading): Answers {
  const evidence = answersIn(row, space);
  const isInRange = ({ from, to, mass }: Span): boolean =>
    to >= space.from && from <= space.to && mass > 0;
  return evidence.values.some(isInRange) ? evidence : { kind: 'answers', values: [] };
}

function answersIn(row: Row, space: YearReading): Answers {
  if (row.samples !== undefined) return evidenceFromSamples(row.samples, space);
  if (row.response !== undefined) return evidenceFromReply(row.response, space);
  if (row.tokens !== undefined)
    return evidenceFromChoices([readTokens(row.tokens, row.logprobs)], space);
  throw invalid('it has no "scores", "samples" or "response". Give one of them.');
}

export function evidenceFromSamples(samples: unknown, space: YearReading): Answers {
  if (!Array.isArray(samples))
    throw invalid(`"samples" is ${quote(samples)}. Give a list of the model's answers.`);
  const plain = samples.map((sample: unknown) =>
    isDate(sample) ? sample.getUTCFullYear() : sample,
  );
  const answers = readSamples(plain).map((sample): Span[] => {
    if (typeof sample === 'number' && Number.isInteger(sample))
      return [{ from: sample, to: sample, mass: 1 }];
    if (sample === null) return [];
    if (typeof sample !== 'string')
      throw invalid(`a sample is ${quote(sample)}. Give each answer as text or as a year.`);
    return certain(answerIn(sample, space));
  });
  return mixture(
    answers,
    answers.map(() => 1),
  );
}

/** Several choices without log-probabilities are samples; several echoed ones are scored candidates. */
export function evidenceFromReply(reply: unknown, space: YearReading): Answers {
  return evidenceFromChoices(readReply(reply), space);
}

function evidenceFromChoices(choices: readonly Choice[], space: YearReading): Answers {
  readSamples(choices.map(({ text }) => text));
  if (choices.length > 1 && choices.every(({ tokens }) => tokens === undefined)) {
    return evidenceFromSamples(
      choices.map(({ text }) => text),
      space,
    );
  }
  const tokens = choices.map((choice) =>
    requireTokens(choice, ', or give several answers as "samples"'),
  );
  // An echoed prompt may name years of its own, so the answer is the last.
  const mentions = choices.map(({ text, isEcho }) =>
    isEcho ? findYears(text, space.readsWords).at(-1) : answerIn(text, space),
  );
  if (choices.length > 1 && choices.every(({ isEcho }) => isEcho)) {
    const totals = tokens.map((list) => list.reduce((sum, { logprob }) => sum + logprob, 0));
    const best = totals.reduce((most, total) => Math.max(most, total));
    return mixture(
      mentions.map(certain),
      totals.map((total) => Math.exp(total - best)),
    );
  }
  const answers = mentions.map((mention, i) =>
    mention?.digits ? alongTokens(choices[i].text, tokens[i], mention.digits) : certain(mention),
  );
  return mixture(
    answers,
    answers.map(() => 1),
  );
}

function answerIn(text: string, { from, to, readsWords }: YearReading): YearMention | undefined {
  const skipped = answerStart(text);
  const found = findYears(text.slice(skipped, skipped + LONGEST_ANSWER), readsWords).find(
    (mention) => mention.to >= from && mention.from <= to,
  );
  if (found?.digits === undefined) return found;
  const { start, end } = found.digits;
  return { ...found, digits: { start: skipped + start, end: skipped + end } };
}

function certain(mention: YearMention | undefined): Span[] {
  return mention ? [{ from: mention.from, to: mention.to, mass: 1 }] : [];
}

/** An answer with no year is no evidence: it does not even dilute the others. */
function mixture(answers: readonly Span[][], weights: readonly number[]): Answers {
  const total = weights.reduce((sum, weight, i) => (answers[i].length > 0 ? sum + weight : sum), 0);
  const share = (i: number): number => (total > 0 ? weights[i] / total : 0);
  return {
    kind: 'answers',
    values: answers.flatMap((masses, i) =>
      masses.map((part) => ({ ...part, mass: part.mass * share(i) })),
    ),
  };
}

/** Each alternative to a token of the year leaves the path there, with mass on a prefix: "198" is a decade. */
function alongTokens(
  text: string,
  tokens: readonly Token[],
  digits: { start: number; end: number },
): Span[] {
  const width = digits.end - digits.start;
  const masses: Span[] = [];
  const add = (prefix: string, isWhole: boolean, mass: number): void => {
    const scale = isWhole ? 1 : 10 ** Math.max(0, width - prefix.length);
    const [from, to] = [Number(prefix) * scale, (Number(prefix) + 1) * scale - 1];
    masses.push(scale > 1 ? { from, to, mass, isUnfinished: true } : { from, to, mass });
  };
  let reach = 1;
  for (const { start, end, logprob, alternatives } of tokens) {
    if (end <= digits.start || start >= digits.end) continue;
    const known = text.slice(digits.start, Math.max(start, digits.start));
    const others = alternatives.filter((other) => other.text !== text.slice(start, end));
    // Clamped or rounded values can sum to more than 1.
    const total = Math.max(
      1,
      others.reduce((sum, other) => sum + Math.exp(other.logprob), Math.exp(logprob)),
    );
    let unlisted = 1 - Math.exp(logprob) / total;
    for (const other of others) {
      const [, more, after] =
        (known === '' ? /^[\s"'(*]*(\d+)(.?)/ : /^(\d+)(.?)/).exec(other.text) ?? [];
      if (more === undefined) continue;
      const share = Math.exp(other.logprob) / total;
      add(known + more, after !== '', reach * share);
      unlisted -= share;
    }
    if (known !== '' && unlisted > 0) add(known, false, reach * unlisted);
    reach *= Math.exp(logprob) / total;
  }
  add(text.slice(digits.start, digits.end), true, reach);
  return masses;
}
