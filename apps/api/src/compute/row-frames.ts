import { deserialize, serialize } from 'node:v8';
import type { Row } from '@hedgeset/public';
import type { Limits } from '../settings';
import type { KeptRows } from '../storage/feedback.repository';

// Kept rows lie end to end, each after its length. V8's format stays readable by later versions,
// takes half the room of JSON for scores, and keeps infinite logits.

const LENGTH_BYTES = 4;
/** A window loses a chunk at a time, so it is within 1% of its limit. */
const CHUNKS_A_WINDOW = 100;
const MOST_BYTES_A_CHUNK = 1 << 18;

/** As many of the last of `count` rows as a window holds. */
export function packRows(
  count: number,
  rowAt: (position: number) => Row,
  { feedbackRows, feedbackBytes }: Pick<Limits, 'feedbackRows' | 'feedbackBytes'>,
): KeptRows {
  const frames: Buffer[] = [];
  let total = 0;
  while (frames.length < Math.min(count, feedbackRows)) {
    const frame = serialize(rowAt(count - 1 - frames.length));
    if (total + LENGTH_BYTES + frame.length > feedbackBytes) break;
    total += LENGTH_BYTES + frame.length;
    frames.push(frame);
  }

  const mostRows = feedbackRows / CHUNKS_A_WINDOW;
  const mostBytes = Math.min(MOST_BYTES_A_CHUNK, feedbackBytes / CHUNKS_A_WINDOW);
  const bytes = Buffer.from(new ArrayBuffer(total));
  const chunks: { rows: number; size: number }[] = [];
  let offset = 0;
  for (const frame of frames.reverse()) {
    const last = chunks.at(-1);
    if (!last || last.rows >= mostRows || last.size >= mostBytes) chunks.push({ rows: 0, size: 0 });
    const chunk = chunks.at(-1)!;
    chunk.rows++;
    chunk.size += LENGTH_BYTES + frame.length;
    offset = bytes.writeUInt32LE(frame.length, offset);
    offset += frame.copy(bytes, offset);
  }
  return { skipped: count - frames.length, chunks, bytes };
}

export function withoutFirstRows(bytes: Buffer, rows: number): Buffer {
  let offset = 0;
  for (let row = 0; row < rows && offset < bytes.length; row++)
    offset += LENGTH_BYTES + bytes.readUInt32LE(offset);
  return bytes.subarray(offset);
}

export async function* unpackRows(content: AsyncIterable<Buffer>): AsyncGenerator<Row> {
  let rest = Buffer.alloc(0);
  for await (const chunk of content) {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length >= LENGTH_BYTES && rest.length >= LENGTH_BYTES + rest.readUInt32LE()) {
      const end = LENGTH_BYTES + rest.readUInt32LE();
      yield deserialize(rest.subarray(LENGTH_BYTES, end)) as Row;
      rest = rest.subarray(end);
    }
  }
}
