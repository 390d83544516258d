export const SMALL_NUMBERS = (
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen ' +
  'sixteen seventeen eighteen nineteen'
).split(' ');
export const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const ORDINALS = (
  'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth ' +
  'fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty-first'
).split(' ');

const UNIT = `(?:${SMALL_NUMBERS.slice(1, 10).join('|')})`;
const PAIR = `(?:(?:${TENS.join('|')})(?:[ -]${UNIT})?|${SMALL_NUMBERS.slice(10).join('|')})`;
const REST = `(?:${PAIR}|${UNIT})`;
const CENTURY = `(${SMALL_NUMBERS.slice(10).join('|')}|twenty)`;
const DECADE = `(${TENS.map((word) => word.slice(0, -1)).join('|')})ies`;
const END = String.raw`\b(?![ -](?:hundred|thousand|million|billion))`;

function valueOf(words = ''): number {
  const ofWord = (word: string): number =>
    TENS.includes(word) ? 20 + 10 * TENS.indexOf(word) : Math.max(0, SMALL_NUMBERS.indexOf(word));
  return words
    .toLowerCase()
    .split(/[ -]/)
    .reduce((total, word) => total + ofWord(word), 0);
}

type Years = [from: number, to: number];
const lasting = (from: number, length: number): Years => [from, from + length - 1];
/** A fixed rule, as today's date must not matter: the '10s are the 2010s, and the '20s the 1920s. */
const shortDecade = (tens: number): Years => lasting((tens < 20 ? 2000 : 1900) + tens, 10);

/** Years in words, and decades without their century. At one place, the earlier pattern wins. */
export const WORDED_YEARS: [source: string, read: (match: RegExpExecArray) => Years][] = [
  [
    String.raw`(?:(?<!\w)['‘’]|\b(?:the|early|mid|late)[ -])(\d0)['’]?s\b`,
    ([, tens]) => shortDecade(Number(tens)),
  ],
  [
    String.raw`\b${CENTURY}[ -](?:${DECADE}|hundreds)\b`,
    ([, century, decade]) =>
      lasting(100 * valueOf(century) + (decade ? valueOf(`${decade}y`) : 0), decade ? 10 : 100),
  ],
  [
    String.raw`\b(?:the|early|mid|late)[ -]${DECADE}\b`,
    ([, tens]) => shortDecade(valueOf(`${tens}y`)),
  ],
  [
    String.raw`\b(${ORDINALS.join('|').replace('-', '[ -]')})[ -]century(\sB\.?C\b)?`,
    ([, ordinal, bc]) => {
      const century = ORDINALS.indexOf(ordinal.toLowerCase().replace(' ', '-')) + 1;
      return lasting(100 * (bc ? -century : century - 1), 100);
    },
  ],
  [
    String.raw`\b(one|two) thousand(?:,? (${UNIT}) hundred)?(?: (?:and )?(${REST}))?${END}`,
    ([, thousands, hundreds, rest]) =>
      lasting(1000 * valueOf(thousands) + 100 * valueOf(hundreds) + valueOf(rest), 1),
  ],
  [
    String.raw`\b${CENTURY}[ -](hundred(?: (?:and )?${REST})?|oh?[ -]${UNIT}|${PAIR})${END}`,
    ([, century, rest]) => lasting(100 * valueOf(century) + valueOf(rest), 1),
  ],
];
