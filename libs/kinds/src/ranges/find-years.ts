import { WORDED_YEARS } from './years-in-words';

/** Years that a text names. -44 is 44 BC. */
export interface YearMention {
  readonly from: number;
  readonly to: number;
  /** Where the digits of a plain year stand. */
  readonly digits?: { readonly start: number; readonly end: number };
}

export interface PlacedYears extends YearMention {
  readonly place: { readonly start: number; readonly end: number };
}

const BC = String.raw`\s?B\.?\s?C\b\.?(?:E\b)?`;
const NUMBER_START = String.raw`(?<![\d$£€#]|\d[.,](?=\d{3}(?!\d))|^0\.|\s0\.)`;
const NUMBER_END = String.raw`(?![\d%]|,\d{3}(?!\d)|\.\d+(?![.\d]))`;
const TO = String.raw`(?:\s?[-–—/]\s?|\s(?:to|until|through)\s)`;

type Reader = (match: RegExpExecArray) => YearMention | undefined;

const span = (from: number, to = from): YearMention => ({
  from: Math.min(from, to),
  to: Math.max(from, to),
});
const plain: Reader = (match) => {
  const start = match.index + match[0].indexOf(match[1]);
  return { ...span(Number(match[1])), digits: { start, end: start + match[1].length } };
};

/** At one place in the text, the earlier pattern wins. */
const PATTERNS: [source: string, read: Reader][] = [
  [
    String.raw`(\d{1,2})(?:st|nd|rd|th)[ -]century(${BC})?`,
    ([, n, bc]) => (bc ? span(-100 * +n, 99 - 100 * +n) : span(100 * +n - 100, 100 * +n - 1)),
  ],
  [String.raw`(\d{1,4})${TO}(\d{1,4})${BC}`, ([, from, to]) => span(-Number(from), -Number(to))],
  [String.raw`(\d{1,4})${BC}`, ([, year]) => span(-Number(year))],
  [
    String.raw`(\d{2,3}0)['’]?s\b`,
    ([, start]) => span(+start, +start + (start.endsWith('00') && start !== '2000' ? 99 : 9)),
  ],
  [String.raw`(\d{4})[-/.]\d\d?[-/.]\d\d?(?!\d)`, plain],
  [String.raw`(\d{4})${TO}(\d{4}|\d\d)(?![\d/]|-\d)`, readRange],
  [String.raw`(\d{4})${NUMBER_END}`, plain],
  [String.raw`(\d{1,3})\s?(?:A\.?D|C\.?E)\b`, plain],
  [String.raw`\bA\.?D\.?\s?(\d{1,3})${NUMBER_END}`, plain],
];
/** A short number is a year only if nothing else is, and it stands alone or follows a cue. */
const SHORT_YEAR = new RegExp(
  String.raw`(?:^\W{0,3}|\b(?:in|year|circa|around|ca?\.)\s?)(\d{3})(?=\W{0,3}$|[.,;)](?!\d))`,
  'gi',
);

const COMPILED = PATTERNS.map(([source, read]) => ({
  pattern: new RegExp(NUMBER_START + source, 'gi'),
  read,
}));
const WITH_WORDS = [
  ...COMPILED,
  ...WORDED_YEARS.map(([source, read]) => ({
    pattern: new RegExp(source, 'gi'),
    read: (match: RegExpExecArray) => span(...read(match)),
  })),
];
/** A short second part further on than this is a month, as in 2001-11. */
const LONGEST_SHORT_RANGE = 30;

function readRange(match: RegExpExecArray): YearMention | undefined {
  const [, first, second] = match;
  const from = Number(first);
  if (second.length === 4) return Number(second) > from ? span(from, Number(second)) : undefined;
  const length = (Number(second) - (from % 100) + 100) % 100;
  const mayBeMonth = Number(second) >= 1 && Number(second) <= 12 && !match[0].includes('–');
  return length > 0 && length <= (mayBeMonth ? 1 : LONGEST_SHORT_RANGE)
    ? span(from, from + length)
    : undefined;
}

/** Every year, range, decade and century in a text, in order. */
export function findYears(text: string, readsWords = true): PlacedYears[] {
  const found = (readsWords ? WITH_WORDS : COMPILED).flatMap(({ pattern, read }) =>
    [...text.matchAll(pattern)].map((match) => ({ match, mention: read(match) })),
  );
  const mentions: PlacedYears[] = [];
  let readUpTo = 0;
  for (const { match, mention } of found.sort((a, b) => a.match.index - b.match.index)) {
    if (mention === undefined || match.index < readUpTo) continue;
    mentions.push(placed(mention, match));
    readUpTo = match.index + match[0].length;
  }
  return mentions.length > 0
    ? mentions
    : [...text.matchAll(SHORT_YEAR)].map((match) => placed(plain(match)!, match));
}

function placed(mention: YearMention, { index, 0: text }: RegExpExecArray): PlacedYears {
  return { ...mention, place: { start: index, end: index + text.length } };
}
