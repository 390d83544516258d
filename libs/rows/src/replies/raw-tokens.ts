import type { Alternative, RawToken } from './choice';
import { utf8Bytes, utf8Text } from './utf8';

const END_MARKER = /^(?:<[|｜][^\s<>]+[|｜]>|<\/s>|<eos>|<end_of_turn>|<EOT>)$/;

const isPrintable = (byte: number): boolean =>
  (byte > 32 && byte < 127) || (byte > 160 && byte !== 173);
const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);
/** Byte-level BPE writes a printable byte as itself, and the others, in order, from U+0100 on. */
const BYTE_OF = new Map([
  ...ALL_BYTES.filter(isPrintable).map((byte) => [String.fromCharCode(byte), byte] as const),
  ...ALL_BYTES.filter((byte) => !isPrintable(byte)).map(
    (byte, i) => [String.fromCharCode(256 + i), byte] as const,
  ),
]);

function bytePairBytes(text: string): number[] {
  return [...text].flatMap((character) => BYTE_OF.get(character) ?? utf8Bytes(character));
}

function sentencePieceBytes(text: string): number[] {
  const byte = /^<0x([\dA-F]{2})>$/.exec(text);
  return byte ? [parseInt(byte[1], 16)] : utf8Bytes(text.replaceAll('▁', ' '));
}

/** Tokens as a tokenizer lists them ("Ġx", "▁x", a closing end marker), brought to the text they stand for. */
export function plainTokens(given: readonly RawToken[]): readonly RawToken[] {
  const tokens = given.slice(0, given.findLastIndex(({ text }) => !END_MARKER.test(text)) + 1);
  // Decoded text would have real spaces or line breaks in place of the marks.
  if (tokens.some(({ text, bytes }) => bytes !== undefined || /[ \n]/.test(text))) return tokens;
  const has = (mark: RegExp): boolean => tokens.some(({ text }) => mark.test(text));
  const bytesOf = has(/^[ĠĊ]/)
    ? bytePairBytes
    : has(/^(?:▁|<0x0A>$)/)
      ? sentencePieceBytes
      : undefined;
  if (bytesOf === undefined) return tokens;
  const decoded = <Item extends Alternative>(item: Item): Item => ({
    ...item,
    text: utf8Text(bytesOf(item.text)),
  });
  return tokens.map((token) => ({
    ...decoded(token),
    bytes: bytesOf(token.text),
    alternatives: token.alternatives.map(decoded),
  }));
}
