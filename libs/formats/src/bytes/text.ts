import { InputError, quote } from '@hedgeset/errors';
import { LONGEST_LINE, tooLarge } from '../limits';
import type { ReadOptions } from '../read-options';
import type { ByteStream } from './byte-stream';
import { FenceFilter } from './fence';

/** Decodes a chunk, or with none, whatever is left. */
type Decode = (chunk?: Buffer) => string;

/** Text as lines, a batch at a time, whatever its line ends. */
export async function* splitLines(
  chunks: AsyncIterable<string>,
  name: string,
): AsyncGenerator<string[]> {
  let rest = '';
  let endedOnReturn = false;
  for await (let text of chunks) {
    if (text === '') continue;
    if (endedOnReturn && text.startsWith('\n')) text = text.slice(1);
    endedOnReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    if (rest.length > LONGEST_LINE) {
      throw tooLarge(`A line of ${name}`, LONGEST_LINE, 'Write one row a line.');
    }
    if (lines.length > 0) yield lines;
  }
  if (rest !== '') yield [rest];
}

export async function* readText(
  bytes: ByteStream,
  encoding?: string,
  onNote?: ReadOptions['onNote'],
): AsyncGenerator<string> {
  onNote?.('Encoding', markedEncoding(await bytes.peek(4)) ?? encoding ?? 'utf-8');
  const decode = await decoderFor(bytes, encoding);
  const fence = new FenceFilter(bytes.name);
  for await (const chunk of bytes) yield fence.pass(decode(chunk), false);
  yield fence.pass(decode(), true);
}

/** The start of the file as text, good enough to tell its format by. */
export async function peekText(bytes: ByteStream, count: number): Promise<string> {
  const head = await bytes.peek(count);
  const text = new TextDecoder(markedEncoding(head) ?? 'utf-8').decode(head, { stream: true });
  return new FenceFilter(bytes.name).pass(text, true);
}

export async function readWholeText(bytes: ByteStream, encoding?: string): Promise<string> {
  const decode = await decoderFor(bytes, encoding);
  const all = await bytes.takeAll('Split it, or write one row a line.');
  const fence = new FenceFilter(bytes.name);
  const text = fence.pass(decode(all) + decode(), true);
  // In a list, an empty line can be an entry.
  return fence.isFenced ? text.replace(/^[\r\n]+/, '') : text;
}

function markedEncoding(head: Buffer): string | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return 'utf-8';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // UTF-16 without a mark shows as a zero beside each ASCII character.
  if (head[0] > 0 && head[1] === 0 && head[2] > 0 && head[3] === 0) return 'utf-16le';
  if (head[0] === 0 && head[1] > 0 && head[2] === 0 && head[3] > 0) return 'utf-16be';
  return undefined;
}

async function decoderFor(bytes: ByteStream, encoding: string | undefined): Promise<Decode> {
  const marked = markedEncoding(await bytes.peek(4));
  const decode =
    marked === undefined && encoding !== undefined && !/^utf-?8$/i.test(encoding)
      ? codePageDecoder(encoding)
      : unicodeDecoder(marked ?? 'utf-8', bytes.name);
  return (chunk) => {
    const text = decode(chunk);
    if (!text.includes('\0')) return text;
    throw new InputError(
      'invalid_file',
      `${bytes.name} holds zero bytes, so it is not text, nor any binary format that is read here. Save it as .npy, CSV or JSON Lines.`,
    );
  };
}

function unicodeDecoder(encoding: string, name: string): Decode {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      const near = /[^\r\n\0]{0,20}\uFFFD[^\r\n\0]{0,20}/.exec(
        new TextDecoder(encoding).decode(chunk),
      );
      throw new InputError(
        'ambiguous_input',
        `${name} is not ${encoding.toUpperCase()} text${near ? ` near ${quote(near[0])}` : ''}. Save it as UTF-8, or name its code page, such as --encoding windows-1252.`,
      );
    }
  };
}

function codePageDecoder(encoding: string): Decode {
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  const shown = quote(encoding);
  if (!iconv.encodingExists(encoding)) {
    throw new InputError('invalid_option', `${shown} is not a known encoding; try windows-1252.`);
  }
  const decoder = iconv.getDecoder(encoding);
  return (chunk) => (chunk === undefined ? (decoder.end() ?? '') : decoder.write(chunk));
}
