import { InputError, quote } from '@hedgeset/errors';
import {
  invalid,
  isList,
  readReply,
  readSamples,
  readTokens,
  type Choice,
  type Row,
} from '@hedgeset/rows';
import type { Clue, Notation } from '../kind';
import type { Answers, Span } from './answers';
import { isAmbiguous, readingOf, type Mention, type Stretch } from './notation';

/** How days or amounts are read. Every stretch is in the units of the scale's `origin`. */
export interface Quantity {
  /** Fetches the parser that finds it in a text. */
  readonly load: () => Promise<void>;
  /** "a date" or "an amount". */
  readonly noun: string;
  readonly range: Stretch;
  readonly notation: Notation;
  find(text: string): Mention[];
  answerIn(text: string): Mention | undefined;
  /** A value that is not text. */
  plain(value: number | Date): Stretch | undefined;
}

/** Bounds the texts that are read again for one reply. */
const MOST_ALTERNATIVES = 200;

export const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

export const overlaps = (a: Stretch | undefined, b: Stretch): a is Stretch =>
  a !== undefined && a.to >= b.from && a.from <= b.to;

/** An answer that is unreadable or out of range does not even dilute the others. */
export function answersOf(
  said: readonly (Stretch | undefined)[],
  { range }: Quantity,
  weights: readonly number[] = [],
): Answers {
  const spans = said.flatMap((each, i): Span[] =>
    overlaps(each, range) && weights[i] !== 0 ? [{ ...each, mass: weights[i] ?? 1 }] : [],
  );
  const total = spans.reduce((sum, { mass }) => sum + mass, 0);
  return { kind: 'answers', values: spans.map((span) => ({ ...span, mass: span.mass / total })) };
}

export function readQuantity(row: Row, quantity: Quantity): Answers {
  const read = (mention: Mention | undefined): Stretch | undefined =>
    mention && readingOf(mention, quantity.notation);
  if (row.samples !== undefined) {
    const said = samplesOf(row).map((sample) => {
      if (typeof sample === 'string') return read(quantity.answerIn(sample));
      return sample === null ? undefined : quantity.plain(sample);
    });
    return answersOf(said, quantity);
  }
  const choices = choicesOf(row);
  const mentions = choices.map((choice) => mentionIn(choice, quantity));
  const said = mentions.map(read);
  if (choices.length === 1 && said[0]) return alongTokens(choices[0], mentions[0]!, quantity);
  if (!choices.every(({ isEcho, tokens }) => isEcho && tokens)) return answersOf(said, quantity);
  const totals = choices.map(({ tokens }) => tokens!.reduce((sum, t) => sum + t.logprob, 0));
  const best = Math.max(...totals);
  return answersOf(
    said,
    quantity,
    totals.map((total) => Math.exp(total - best)),
  );
}

function samplesOf({ samples }: Row): readonly (string | number | Date | null)[] {
  const given: unknown = samples;
  readSamples(Array.isArray(given) ? given.map((s: unknown) => (isDate(s) ? null : s)) : given);
  return samples!;
}

function choicesOf(row: Row): readonly Choice[] {
  if (row.response === undefined && row.tokens === undefined)
    throw invalid('it has no "scores", "samples" or "response". Give one of them.');
  const choices =
    row.response === undefined ? [readTokens(row.tokens, row.logprobs)] : readReply(row.response);
  readSamples(choices.map(({ text }) => text));
  return choices;
}

/** An echoed prompt may name values of its own, so the answer is the last. */
function mentionIn({ text, isEcho }: Choice, quantity: Quantity): Mention | undefined {
  if (!isEcho) return quantity.answerIn(text);
  const skipped = Math.max(0, text.length - 2000);
  const last = quantity.find(text.slice(skipped)).at(-1);
  return last && { ...last, start: skipped + last.start };
}

/** Each alternative to a token of the answer is read in that token's place. */
function alongTokens({ text, tokens = [] }: Choice, mention: Mention, quantity: Quantity): Answers {
  const { notation } = quantity;
  const last = mention.start + mention.text.length;
  const said: (Stretch | undefined)[] = [];
  const weights: number[] = [];
  let reach = 1;
  for (const { start, end, logprob, alternatives } of tokens) {
    if (end <= mention.start || start >= last) continue;
    for (const other of alternatives) {
      if (other.text === text.slice(start, end) || said.length >= MOST_ALTERNATIVES) continue;
      const variant = text.slice(mention.start, start) + other.text + text.slice(end, last);
      const [found, second] = quantity.find(variant.slice(0, 200));
      const isClear = found && !second && (notation.settled !== undefined || !isAmbiguous(found));
      said.push(isClear ? readingOf(found, notation) : undefined);
      weights.push(reach * Math.exp(other.logprob));
    }
    reach *= Math.exp(logprob);
  }
  return answersOf([...said, readingOf(mention, notation)], quantity, [
    ...weights,
    Math.max(reach, 1e-12),
  ]);
}

/** A label is one value, or a stretch of which any is right, with no other digits around it. */
export function readLabel(label: unknown, quantity: Quantity): Stretch {
  const { noun, notation } = quantity;
  const mention = typeof label === 'string' ? mentionOfLabel(label, quantity) : undefined;
  const stretch =
    typeof label === 'number' || isDate(label)
      ? quantity.plain(label)
      : mention && readingOf(mention, notation);
  if (stretch) return stretch;
  const under = mention?.readings.some(Boolean) ? ` with ${notation.flag} ${notation.settled}` : '';
  throw new InputError(
    'invalid_label',
    `the label ${quote(label)} is not ${noun}${under}. Mend the label.`,
  );
}

function mentionOfLabel(label: string, quantity: Quantity): Mention | undefined {
  const [mention, second] = label.length > 200 ? [] : quantity.find(label);
  return mention && !second && !/\d/.test(label.replace(mention.text, '')) ? mention : undefined;
}

/** What a row's answers and labels show of the notation. */
export function cluesIn(row: Row, quantity: Quantity): Clue[] {
  const labels = isList(row.label) ? Array.from(row.label) : [row.label];
  const written = labels.map((label) =>
    typeof label === 'string' ? mentionOfLabel(label, quantity) : undefined,
  );
  const truths = labels.map((label, i) => {
    if (typeof label === 'number' || isDate(label)) return quantity.plain(label)?.from;
    return written[i] && !isAmbiguous(written[i]) ? written[i].readings[0]?.from : undefined;
  });
  return [...written, ...mentionsIn(row, quantity)].flatMap((mention, at) => {
    if (mention === undefined) return [];
    const isHint = isAmbiguous(mention);
    const fitting = quantity.notation.choices.filter((_, i) => {
      const reading = mention.readings[i];
      return reading && (!isHint || truths.includes(reading.from));
    });
    return fitting.length === 1
      ? { choice: fitting[0], text: mention.text, isHint, isLabel: at < written.length }
      : [];
  });
}

function mentionsIn(row: Row, quantity: Quantity): (Mention | undefined)[] {
  if (row.scores !== undefined) return [];
  if (row.samples === undefined) return choicesOf(row).map((choice) => mentionIn(choice, quantity));
  return [...new Set(samplesOf(row))].map((sample) =>
    typeof sample === 'string' ? quantity.answerIn(sample) : undefined,
  );
}
