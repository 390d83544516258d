import type { Choice } from '@hedgeset/rows';
import { keyOf, type Lexicon } from './lexicon';
import type { Mention } from './mentions';

/** A mass that some classes share equally. */
export interface Vote {
  readonly columns: readonly number[];
  readonly mass: number;
}

/** These begin a sentence far more often than a class's name. */
const OPENER = /^(?:\p{L}|an|the|it|this|that|to|in|as|so|we|my|based|answer|sorry)$/u;
const ABSENT = 1e-12;

/**
 * What the tokens of an answer, and those that could have stood in their place, say of the classes.
 * Nothing where the reply has no tokens there.
 */
export function tokenVotes(
  { text, tokens = [] }: Choice,
  { start, end, columns }: Mention,
  lexicon: Lexicon,
): Vote[] | undefined {
  const own = tokens.filter((token) => token.end > start && token.start < end);
  if (own.length === 0) return undefined;
  const votes: Vote[] = [];
  let reached = 1;
  for (const token of own) {
    const written = text.slice(start, Math.max(start, token.start));
    const chosen = token.alternatives.findIndex(
      (other) => other.text === text.slice(token.start, token.end),
    );
    token.alternatives.forEach((other, i) => {
      const mass = reached * Math.exp(other.logprob);
      if (i === chosen || mass < ABSENT) return;
      const meant = classesBegunBy(written + other.text, lexicon);
      if (meant.length > 0) votes.push({ columns: meant, mass });
    });
    reached *= Math.exp(token.logprob);
  }
  return [...votes, { columns, mass: Math.max(reached, ABSENT) }];
}

function classesBegunBy(text: string, lexicon: Lexicon): readonly number[] {
  const key = keyOf(text);
  const whole = lexicon.spelledExactly(text.trim()) ?? lexicon.named(key);
  return whole ?? (key === '' || OPENER.test(key) ? [] : lexicon.completing(key));
}
