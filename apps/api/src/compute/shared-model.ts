import { LRUCache } from 'lru-cache';
import { Model } from '@hedgeset/core';
import { Observer } from '@hedgeset/monitor';

/** A version's file in shared memory, so that sending it to a thread copies nothing. */
export interface SharedModel {
  readonly id: string;
  readonly version: number;
  readonly bytes: Uint8Array;
}

const MODELS_A_THREAD = 8;
const opened = new LRUCache<string, { model: Model; observer: Observer }>({ max: MODELS_A_THREAD });

export function open({ id, bytes }: SharedModel): { model: Model; observer: Observer } {
  if (!opened.has(id)) {
    const model = Model.fromJSON(JSON.parse(Buffer.from(bytes).toString()));
    opened.set(id, { model, observer: new Observer(model.toJSON()) });
  }
  return opened.get(id)!;
}
