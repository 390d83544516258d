import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { Model, type Space } from '@hedgeset/core';
import { Observer } from '@hedgeset/monitor';

/** A version's file in shared memory, so that sending it to a thread copies nothing. */
export interface SharedModel {
  readonly id: string;
  readonly version: number;
  readonly bytes: Uint8Array;
}

const MOST_MODELS = 256;
const MOST_BYTES_A_THREAD = 64 * 2 ** 20;

/** By the digest of their JSON. A space goes when the last model that uses it does. */
const spaces = new LRUCache<string, WeakRef<Space>>({ max: MOST_MODELS });

/** Opens a stored file. Models over equal spaces get the same one, and so share its graph and solvers. */
export function parseModel(file: string): Model {
  const json = JSON.parse(file) as { space: unknown };
  const digest = createHash('sha256').update(JSON.stringify(json.space)).digest('base64');
  const model = Model.fromJSON({ ...json, space: spaces.get(digest)?.deref() ?? json.space });
  spaces.set(digest, new WeakRef(model.space));
  return model;
}

const opened = new LRUCache<string, { model: Model; observer: Observer }>({
  max: MOST_MODELS,
  maxSize: MOST_BYTES_A_THREAD,
});

/** On a thread. */
export function open({ id, bytes }: SharedModel): { model: Model; observer: Observer } {
  let found = opened.get(id);
  if (found === undefined) {
    const model = parseModel(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString());
    found = { model, observer: new Observer(model.toJSON()) };
    opened.set(id, found, { size: Math.min(bytes.length, MOST_BYTES_A_THREAD) });
  }
  return found;
}
