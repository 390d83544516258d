import type { MessagePort } from 'node:worker_threads';

export interface PostedLine {
  readonly text: Uint8Array;
  readonly isSample: boolean;
}

export const MILLISECONDS_BETWEEN_REPORTS = 200;

/** From a thread, one line of an answer in lines. */
export function postLine(
  port: MessagePort,
  name: 'progress' | 'sample' | 'result',
  json: Uint8Array,
): void {
  const text = Buffer.concat([Buffer.from(`{"${name}":`), json, Buffer.from('}\n')]);
  port.postMessage({ text, isSample: name === 'sample' } satisfies PostedLine);
}
