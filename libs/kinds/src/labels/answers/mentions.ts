import { answerStart } from '@hedgeset/rows';
import { wordsOf, type Lexicon } from './lexicon';

/** Where a text names some classes. */
export interface Mention {
  readonly start: number;
  readonly end: number;
  readonly columns: readonly number[];
}

/** How many characters on each side of a mention tell its part in the sentence. */
const CONTEXT = 48;
/** A text that names more than this is a list of the classes, and no answer. */
const MOST_NAMED = 32;
const CUE =
  /(?:\b(?:answer|class|classification|label|category|choice|option|prediction)[\s*_"'`]*(?:is\b|would be\b|[:=>])|\\boxed)(?:[^\p{L}\p{N}]|\b(?:option|choice|letter|text|an?|the|probably|likely)\b)*$/iu;
const DENIAL = /(?:\b(?:not|non|no|never|neither|nor|than)|n['’]t)[ -](?:(?:an?|the) )?[*_"'`(]*$/i;
const HEADING_END = /^[*_"'`\]]*(?:[.):,!]|[ \t]*(?:\r?\n|$)| [-–—(])/;
const JOINER = /^[\s*_"'`()]*(?:[,/]|,? ?\b(?:or|and)\b(?: an?\b)?)[\s*_"'`()]*$/i;
const GOES_ON = /^ +(?!(?:is|or|and|because|since|as|seems)\b)[\p{L}\p{N}*"]/u;

/** The mentions that make up a text's answer: none, one, or several that it does not choose between. */
export function answerIn(text: string, lexicon: Lexicon): Mention[] {
  const from = answerStart(text);
  const whole = text.slice(from).trim();
  const columns = lexicon.spelledExactly(whole) ?? lexicon.spelledExactly(unwrapped(whole));
  if (columns) {
    const start = text.indexOf(whole, from);
    return [{ start, end: start + whole.length, columns }].map((mention) => trimmed(mention, text));
  }

  const before = ({ start }: Mention): string => text.slice(Math.max(from, start - CONTEXT), start);
  const after = ({ end }: Mention): string => text.slice(end, end + CONTEXT);
  const spelling = ({ start, end }: Mention): string => text.slice(start, end);
  const isCued = (mention: Mention): boolean => CUE.test(before(mention));
  const isHeading = (mention: Mention): boolean =>
    mention.start - from < CONTEXT &&
    !/[\p{L}\p{N}]/u.test(before(mention)) &&
    HEADING_END.test(after(mention));
  // A lone letter may be an article, a pronoun, a variable or part of "e.g.".
  const isMeant = (mention: Mention): boolean => {
    const letter = spelling(mention);
    if (!/^[a-z]$/i.test(letter)) return true;
    const [left, right] = [before(mention), after(mention)];
    if (/^[.-]\p{L}/u.test(right) || /\p{L}[.-]$/u.test(left)) return false;
    if (/[ai]/.test(letter) && GOES_ON.test(right)) return false;
    if (isCued(mention) || isHeading(mention) || right.startsWith(')')) return true;
    if (letter === 'I' || (letter === 'A' && !/[\p{L},] $/u.test(left)))
      return !GOES_ON.test(right);
    return letter === letter.toUpperCase() || /\b(?:option|choice|or) $/i.test(left);
  };
  const all = mentionsIn(text, from, lexicon).filter(
    (mention) => isMeant(mention) && !DENIAL.test(before(mention)),
  );

  let first = all.findLastIndex(isCued);
  if (first < 0 && all.length > 0 && isHeading(all[0])) first = 0;
  if (first < 0) {
    // Beside a name, a number is more likely a count than an id.
    const names = all.filter((mention) => !/^[-\d.]+$/.test(spelling(mention)));
    return narrowest(names.length > 0 ? names : all);
  }
  let last = first;
  const joins = (gap: string): boolean => gap.length < CONTEXT && JOINER.test(gap);
  while (all[last + 1] && joins(text.slice(all[last].end, all[last + 1].start))) last++;
  return narrowest(all.slice(first, last + 1));
}

const WRAPPING = new Set(' *_"\'`“”‘’.');

function trimmed({ start, end, columns }: Mention, text: string): Mention {
  while (end - start > 1 && WRAPPING.has(text[start])) start++;
  while (end - start > 1 && WRAPPING.has(text[end - 1])) end--;
  return { start, end, columns };
}

function unwrapped(text: string): string {
  const { start, end } = trimmed({ start: 0, end: text.length, columns: [] }, text);
  return text.slice(start, end);
}

/** The longest name at each place, so that "hot dog" is no dog. */
function mentionsIn(text: string, from: number, lexicon: Lexicon): Mention[] {
  const words = wordsOf(text.slice(from));
  const mentions: Mention[] = [];
  for (let first = 0, next = 1; first < words.length; first = next++) {
    let longest: Mention | undefined;
    for (let last = first, key = ''; last < words.length; last++) {
      const columns = lexicon.named((key += words[last].key));
      if (columns) {
        longest = { start: from + words[first].start, end: from + words[last].end, columns };
        next = last + 1;
      }
      if (!lexicon.isStart((key += ' '))) break;
    }
    if (longest) mentions.push(longest);
  }
  return mentions;
}

/** Each name once; and "a dog, perhaps a beagle" is a beagle. */
function narrowest(mentions: readonly Mention[]): Mention[] {
  const distinct = [...new Map(mentions.map((mention) => [mention.columns, mention])).values()];
  if (distinct.length > MOST_NAMED) return [];
  const kept: Mention[] = [];
  for (const mention of distinct.sort((a, b) => a.columns.length - b.columns.length)) {
    const held = new Set(kept.length > 0 ? mention.columns : []);
    if (!kept.some(({ columns }) => columns.every((column) => held.has(column))))
      kept.push(mention);
  }
  return kept;
}
