import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { Model, type Space } from '@hedgeset/public';
import { isRecord } from '@hedgeset/errors';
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

export function parseModel(file: string): Model {
  return modelFrom(JSON.parse(file));
}

/** Models over equal spaces get the same one, and so share its graph and solvers. */
export function modelFrom(json: unknown): Model {
  if (!isRecord(json) || json.space === undefined) return Model.fromJSON(json);
  const digest = createHash('sha256').update(JSON.stringify(json.space)).digest('base64');
  const model = Model.fromJSON({ ...json, space: spaces.get(digest)?.deref() ?? json.space });
  spaces.set(digest, new WeakRef(model.space));
  return model;
}

export function share(model: Model, { id, version }: Omit<SharedModel, 'bytes'>): SharedModel {
  const file = JSON.stringify(model);
  const bytes = Buffer.from(new SharedArrayBuffer(Buffer.byteLength(file)));
  bytes.write(file);
  return { id, version, bytes };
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
