import { InputError } from '@hedgeset/errors';
import { openSource, type Source } from '../bytes/source';
import { readWholeText } from '../bytes/text';

const PYTHON_NUMBERS: Record<string, string> = { NaN: '"NaN"', Infinity: '1e999' };

const LONG_NUMBER_AS_ID = /"(?:ids?|labels?|group)"\s*:\s*(?:\[[-\d\s,]*\]|-?\d{16,}(?![\d.eE]))/g;

/** JSON.parse would round 64-bit ids, and so merge them. */
export function withExactIds(text: string): string {
  return text.replace(LONG_NUMBER_AS_ID, (field, at: number) =>
    text[at - 1] === '\\' ? field : withExactIntegers(field),
  );
}

const TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*/g;

function withExactIntegers(text: string): string {
  if (!/\d{16}/.test(text)) return text;
  return text.replace(TEXT_OR_NUMBER, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
  );
}

/** For JSON in which any number may name a class. */
export function parseJsonOfNames(written: string, place: string): unknown {
  return parseJson(withExactIntegers(written), place);
}

/** JSON as Python writes it too, with bare NaN and Infinity. `place` is for messages. */
export function parseJson(written: string, place: string): unknown {
  const text = withExactIds(written);
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return JSON.parse(
        text.replace(
          /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|Infinity/g,
          (token) => PYTHON_NUMBERS[token] ?? token,
        ),
      );
    } catch {
      throw new InputError(
        'invalid_file',
        `${place} is not valid JSON (${(error as Error).message}). Write it with a JSON library, and check that it is whole.`,
      );
    }
  }
}

export async function readJson(source: Source, encoding?: string): Promise<unknown> {
  const bytes = await openSource(source);
  return parseJson(await readWholeText(bytes, encoding), bytes.name);
}
