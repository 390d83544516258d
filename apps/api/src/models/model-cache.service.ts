import { Model } from '@hedgeset/core';
import { Monitor, Observer } from '@hedgeset/core/internal';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { SharedModel } from '../compute/request-tasks';
import { isDatabaseDown, notFound } from '../http/problem';
import { ModelsRepository, type VersionKey } from '../storage/models.repository';
import type { ModelRef } from './model-ref.decorator';

export interface OpenModel extends VersionKey {
  readonly name: string;
  readonly model: Model;
  readonly shared: SharedModel;
  readonly observer: Observer;
  readonly monitor: Monitor;
}

const MOST_CACHED_BYTES = 128 * 2 ** 20;
const MOST_CACHED = 256;

/** Versions never change, so only which one is the latest has to be asked of the database. */
@Injectable()
export class ModelCacheService {
  private readonly models = new LRUCache<string, OpenModel>({
    max: MOST_CACHED,
    maxSize: MOST_CACHED_BYTES,
    sizeCalculation: ({ shared }) => shared.bytes.length,
  });
  private readonly lastKnown = new LRUCache<string, VersionKey>({ max: MOST_CACHED });
  private readonly lookups = new Map<string, Promise<OpenModel>>();

  constructor(private readonly repository: ModelsRepository) {}

  /**
   * Requests that arrive together share one lookup, which starts after they all came in. So each sees
   * every write that any replica acknowledged before it.
   */
  open(ref: ModelRef): Promise<OpenModel> {
    const key = `${ref.name}/${ref.version}`;
    let lookup = this.lookups.get(key);
    if (lookup === undefined) {
      lookup = new Promise(setImmediate).then(() => {
        this.lookups.delete(key);
        return this.lookUp(ref, key);
      });
      this.lookups.set(key, lookup);
    }
    return lookup;
  }

  private async lookUp({ name, version }: ModelRef, key: string): Promise<OpenModel> {
    const found = await this.repository.find(name, version).catch((error: Error) => {
      // Predictions go on through an outage, with the version last seen.
      if (isDatabaseDown(error) && this.lastKnown.has(key)) return this.lastKnown.get(key);
      throw error;
    });
    this.lastKnown.set(key, found);
    const open = found && (this.models.get(found.id) ?? (await this.load(name, found)));
    if (open === undefined)
      throw notFound(version === undefined ? `model "${name}"` : `version ${version} of "${name}"`);
    return open;
  }

  private async load(name: string, key: VersionKey): Promise<OpenModel | undefined> {
    const file = (await this.repository.read(key.id))?.file;
    if (file === undefined) return undefined;
    const model = Model.fromJSON(JSON.parse(file));
    const bytes = Buffer.from(new SharedArrayBuffer(Buffer.byteLength(file)));
    bytes.write(file);
    const open = {
      ...key,
      name,
      model,
      shared: { id: key.id, bytes },
      observer: new Observer(model.toJSON()),
      monitor: new Monitor(model.toJSON()),
    };
    this.models.set(key.id, open);
    return open;
  }
}
