import { distance } from 'fastest-levenshtein';
import { InputError, quote } from '@hedgeset/errors';

/** Words that other libraries use, or that belong to another function, with what to do in their place. */
export type OtherNames = readonly (readonly [names: RegExp, fix: string])[];

const plain = (name: string): string => name.toLowerCase().replace(/[_-]/g, '');
const sortedLetters = (name: string): string => [...name].sort().join('');

/** Another spelling, two letters swapped, or a slip for about every five letters. */
function isNearMiss(key: string, option: string): boolean {
  const [written, meant] = [plain(key), plain(option)];
  // A slip is seldom in the first letter: `host` is not meant for `cost`.
  const slips = distance(written, meant) + Number(written[0] !== meant[0]);
  return (
    slips <= Math.min(2, Math.round(meant.length / 5)) ||
    (slips <= 2 && sortedLetters(written) === sortedLetters(meant))
  );
}

/**
 * Without types, nothing else would say that an option was not heard, and the promise is not the one
 * asked for. Refuses a near miss of an option that is not given too, and gives a warning for any other key.
 */
export function warningsOfUnknownKeys(
  caller: string,
  given: object,
  known: readonly string[],
  otherNames: OtherNames = [],
): string[] {
  const keys = Object.entries(given).flatMap(([key, value]) => (value === undefined ? [] : key));
  return keys
    .filter((key) => !known.includes(key))
    .map((key) => {
      const fault = `${caller} has no option ${quote(key)}`;
      const [meant] = known
        .filter((option) => !keys.includes(option) && isNearMiss(key, option))
        .sort((a, b) => distance(key, a) - distance(key, b));
      const fix = otherNames.find(([names]) => names.test(key))?.[1] ?? (meant && `Give ${meant}.`);
      if (fix) throw new InputError('invalid_option', `${fault}. ${fix}`);
      return `${fault}, so it is ignored.`;
    });
}
