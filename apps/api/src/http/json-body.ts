import type { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import type { Limits } from '../settings';
import { brokenUpload, parseBody } from './bodies';
import { overSetting } from './problem';

/** At worst, this much JSON takes a few milliseconds to parse. More is left to a thread. */
export const MOST_BYTES_IN_PLACE = 256 * 1024;

/** Text that the event loop must not parse. Each block owns its memory, so it moves to a thread without a copy. */
export class BulkyText {
  constructor(readonly blocks: readonly Uint8Array[]) {}
}

/** A form with bulky fields, still as text. */
export class BulkyForm {
  constructor(readonly fields: readonly (readonly [string, string | BulkyText])[]) {}
}

/** A body on its way to a task: checked already, or bulky, with the name of the class that a thread checks it by. */
export type Sent<Dto> =
  | { readonly checked: Dto }
  | { readonly type?: string; readonly json: BulkyText }
  | { readonly type?: string; readonly form: BulkyForm };

export function textOf(text: string | BulkyText): string {
  return typeof text === 'string' ? text : Buffer.concat(text.blocks).toString();
}

/** The memory that a body hands over to its thread. */
export function buffersOf(body: Sent<unknown>): ArrayBuffer[] {
  if ('checked' in body) return [];
  const texts = 'json' in body ? [body.json] : body.form.fields.map(([, text]) => text);
  return texts.flatMap((text) =>
    typeof text === 'string' ? [] : text.blocks.map(({ buffer }) => buffer as ArrayBuffer),
  );
}

/** Copies a block at a time, as even one copy of a whole body holds up other requests. */
export function receiveText(stream: Readable, limits: Limits): Promise<string | BulkyText> {
  return new Promise((resolve, reject) => {
    const blocks: Uint8Array[] = [];
    let chunks: Buffer[] = [];
    let [bytes, bytesInBlocks] = [0, 0];
    const closeBlock = (): void => {
      const block = new Uint8Array(bytes - bytesInBlocks);
      chunks.reduce((offset, chunk) => (block.set(chunk, offset), offset + chunk.length), 0);
      blocks.push(block);
      [chunks, bytesInBlocks] = [[], bytes];
    };
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > limits.bodyBytes) {
        stream.off('data', onData).off('end', onEnd);
        reject(bodyTooLarge(limits));
      } else if (bytes - bytesInBlocks > MOST_BYTES_IN_PLACE) closeBlock();
    };
    const onEnd = (): void => {
      if (blocks.length === 0) return resolve(Buffer.concat(chunks).toString());
      closeBlock();
      resolve(new BulkyText(blocks));
    };
    stream.on('data', onData).on('end', onEnd);
    stream.on('error', (error) => reject(brokenUpload(error)));
  });
}

/** The parsed body, or a BulkyText. */
export async function receiveJson(
  { raw, headers }: FastifyRequest,
  limits: Limits,
): Promise<unknown> {
  if (Number(headers['content-length']) > limits.bodyBytes) throw bodyTooLarge(limits);
  const text = await receiveText(raw, limits);
  if (text instanceof BulkyText) return text;
  return text === '' ? undefined : parseBody(text);
}

function bodyTooLarge(limits: Limits): Error {
  return overSetting('The size of the body in bytes', limits, 'bodyBytes');
}
