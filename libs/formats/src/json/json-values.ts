import { InputError } from '@hedgeset/errors';
import { unreadRow } from '@hedgeset/rows';
import { Batched, type Batches } from '../batched';
import type { ByteStream } from '../bytes/byte-stream';
import { readText, splitLines } from '../bytes/text';
import { LARGEST_WHOLE_FILE, tooLarge } from '../limits';
import { lookAhead } from '../lookahead';
import type { ReadContext } from '../read-options';
import { parseJson } from './parse-json';

export interface JsonValue {
  readonly value: unknown;
  readonly line: number;
  /** It is an element of a list that is the whole file. */
  readonly isElement: boolean;
}

/** A first line longer than this is taken for a document on one line. */
const LONGEST_FIRST_LINE = 1 << 25;

/** The lines of JSON Lines, the elements of one JSON list, or one or more JSON objects, as they are read. */
export function readJsonValues(
  bytes: ByteStream,
  context: Partial<ReadContext>,
  parse = parseJson,
): AsyncIterable<JsonValue> {
  return new Batched(valuesIn(bytes, context, parse));
}

async function* valuesIn(
  bytes: ByteStream,
  { encoding, onNote, keepGoing }: Partial<ReadContext>,
  parse: typeof parseJson,
): Batches<JsonValue> {
  const hasSecondLine = (chunks: readonly string[]): boolean =>
    /\S[^\S\r\n]*[\r\n]\s*\S/.test(chunks.slice(-2).join(''));
  const { first, all } = await lookAhead(
    readText(bytes, encoding, onNote),
    (chunks) =>
      hasSecondLine(chunks) ||
      chunks.reduce((length, chunk) => length + chunk.length, 0) > LONGEST_FIRST_LINE,
  );
  const isLines = hasSecondLine(first) && isWhole(/\S[^\r\n]*/.exec(first.join(''))![0]);
  onNote?.('Format', isLines ? 'JSON Lines' : 'JSON');
  if (!isLines) return void (yield* documentValues(all, bytes.name, parse));
  let line = 0;
  function* parsed(lines: readonly string[]): Generator<JsonValue> {
    for (const text of lines) {
      line++;
      // Trimming also drops the byte-order marks of files that were joined.
      const json = text.trim();
      if (json === '') continue;
      let value: unknown;
      try {
        value = parse(json, `${bytes.name}, line ${line}`);
      } catch (error) {
        value = unreadRow(error, keepGoing);
      }
      yield { value, line, isElement: false };
    }
  }
  for await (const lines of splitLines(all, bytes.name)) yield parsed(lines);
}

function isWhole(line: string): boolean {
  try {
    parseJson(line, '');
    return true;
  } catch {
    return false;
  }
}

/** Finds where each value ends by counting brackets outside strings, and leaves the rest to JSON.parse. */
async function* documentValues(
  chunks: AsyncIterable<string>,
  name: string,
  parse: typeof parseJson,
): Batches<JsonValue> {
  let isList: boolean | undefined;
  let [depth, line, startLine, count] = [0, 1, 1, 0];
  let [inString, isEscaped, isClosed] = [false, false, false];
  let held = '';
  const take = (text: string): JsonValue => {
    const blankLines = text.slice(0, text.length - text.trimStart().length).split('\n').length - 1;
    const at = startLine + blankLines;
    [held, startLine, count] = ['', line, count + 1];
    return { value: parse(text, `${name}, line ${at}`), line: at, isElement: isList === true };
  };
  function* endingIn(chunk: string): Generator<JsonValue> {
    let start = 0;
    for (let i = 0; i < chunk.length; i++) {
      const character = chunk[i];
      if (character === '\n') line++;
      if (inString) {
        inString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === '\\';
      } else if (character === '"') inString = true;
      else if (character === '[' || character === '{') {
        if (isList === undefined && (isList = character === '[')) start = i + 1;
        depth++;
      } else if (
        character === ']' ||
        character === '}' ||
        (character === ',' && isList && depth === 1)
      ) {
        if (character !== ',') depth--;
        if (isClosed || (character !== ',' && depth > 0)) continue;
        const text = held + chunk.slice(start, isList && character !== '}' ? i : i + 1);
        start = i + 1;
        isClosed = isList === true && depth === 0;
        if (!isClosed || count > 0 || text.trim() !== '') yield take(text);
      }
    }
    held += chunk.slice(start);
    if (held.length > LARGEST_WHOLE_FILE)
      throw tooLarge(`A value in ${name}`, LARGEST_WHOLE_FILE, 'Write one row a line.');
  }
  for await (const chunk of chunks) yield endingIn(chunk);
  if (depth === 0 && held.trim() === '') return;
  const fault = isClosed ? 'goes on after its list ends' : 'ends before its last bracket closes';
  throw new InputError(
    'invalid_file',
    `${name} is not valid JSON: at line ${line} it ${fault}. Check that it is whole.`,
  );
}
