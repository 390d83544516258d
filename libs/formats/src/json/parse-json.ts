import { InputError } from '@hedgeset/errors';
import { openSource, type Source } from '../bytes/source';
import { readWholeText } from '../bytes/text';

const PYTHON_NUMBERS: Record<string, string> = { NaN: '"NaN"', Infinity: '1e999' };

/** JSON as Python writes it too, with bare NaN and Infinity. `place` is for messages. */
export function parseJson(text: string, place: string): unknown {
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
