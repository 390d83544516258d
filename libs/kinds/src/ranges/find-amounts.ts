import type * as Recognizers from '@microsoft/recognizers-text-number';
import type { Mention } from './notation';
import { shifted } from './numbers';
import { parser } from './parsers';
import { SMALL_NUMBERS, TENS } from './years-in-words';

export const NUMBER_PARSER = parser<Pick<typeof Recognizers, 'recognizeNumber'>>('number-words');

const POWERS: Readonly<Record<string, number>> = {
  ...{ hundred: 2, thousand: 3, million: 6, billion: 9, trillion: 12 },
  ...{ k: 3, K: 3, M: 6, mn: 6, B: 9, bn: 9 },
};
const LARGE = 'hundred|thousand|million|billion|trillion';
const WORD = `(?:${[...SMALL_NUMBERS, ...TENS].join('|')}|${LARGE}|dozen)\\b`;
const SIGN = String.raw`(?<sign>(?<![\p{L}\d)%])[-−–]|\b(?:minus|negative) )?(?<currency>\p{Sc} ?)?(?<innerSign>(?<=\p{Sc} ?)[-−])?`;
const DIGITS = String.raw`\d{1,3}(?:[ '’\u00a0\u202f\u2009]\d{3}(?!\d)){1,5}(?:[.,]\d+)?|\d+(?:(?:[.,]|\{,\})\d+)*|(?<![\p{L}.)])\.\d+`;
const AMOUNT = new RegExp(
  SIGN +
    String.raw`(?:(?<!\d)(?:(?:(?<whole>\d{1,9}) )?(?<over>\d{1,9})/(?<under>\d{1,9})(?![.,]?\d)|(?<digits>${DIGITS})(?:e(?<exponent>[-+]?\d{1,3}))?)` +
    String.raw`(?: ?(?<scale>${LARGE}|mn|bn)\b|(?<letter>[kmb])\b)?` +
    String.raw`|\b(?<half>half )?(?<words>(?:a (?=${LARGE}|dozen))?${WORD}(?:(?:[ -]|(?<=${LARGE}),? and | point )${WORD}){0,20})(?<andAHalf> and a half(?: (?<halfScale>${LARGE}))?)?)`,
  'giu',
);
/** With a decimal point, and with a decimal comma. Groups of two are Indian. */
const WELL_FORMED = [
  /^(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d+)?$/,
  /^(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?$/,
];

/** The amounts in a text, in order. Those in words count only if none is in digits. */
export function findAmounts(text: string, columnOf: (amount: number) => number): Mention[] {
  const matches = [...text.matchAll(AMOUNT)];
  const inDigits = matches.filter(({ groups }) => groups!.words === undefined);
  return (inDigits.length > 0 ? inDigits : matches).map((match) => ({
    text: match[0],
    start: match.index,
    // Most of a long text's numbers are never asked for.
    get readings() {
      const { sign, innerSign } = match.groups!;
      return sizesOf(match.groups!).map((size) => {
        if (!Number.isFinite(size)) return undefined;
        const column = columnOf((sign ?? innerSign) ? -size : size);
        return { from: column, to: column };
      });
    },
  }));
}

function sizesOf(parts: Partial<Record<string, string>>): number[] {
  const { digits, words, currency, letter } = parts;
  // "5m" may be metres, and "$5m" cannot.
  const suffix = currency ? letter?.toUpperCase() : letter;
  const scale = (parts.scale ?? parts.halfScale)?.toLowerCase() ?? suffix ?? '';
  const power = (POWERS[scale] ?? 0) + Number(parts.exponent ?? 0);
  const scaled = (size: number): number => (Number.isFinite(size) ? shifted(size, power) : NaN);
  if (digits !== undefined) {
    const plain = digits.replaceAll('{,}', ',').replace(/[^\d.,]/g, '');
    const texts = [plain.replaceAll(',', ''), plain.replaceAll('.', '').replace(',', '.')];
    return texts.map((text, i) => (WELL_FORMED[i].test(plain) ? scaled(Number(text)) : NaN));
  }
  const size =
    words === undefined
      ? Number(parts.whole ?? 0) + Number(parts.over) / Number(parts.under)
      : valueOfWords(words) * (parts.half ? 0.5 : 1) + (parts.andAHalf ? 0.5 : 0);
  return [scaled(size), scaled(size)];
}

function valueOfWords(words: string): number {
  const found = NUMBER_PARSER.loaded().recognizeNumber(words, 'en-us');
  return found.length === 1 ? Number(found[0].resolution.value) : NaN;
}
