import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Model } from '@hedgeset/core';
import { Monitor, Observer } from '@hedgeset/monitor';
import { parseModel, share, type SharedModel } from '../compute/shared-model';
import { isDatabaseDown, notFound, Problem } from '../http/problem';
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
/** A database that takes longer to name a version counts as down. */
const PATIENCE_MILLISECONDS = 2000;

const keyOf = ({ name, version }: ModelRef): string => `${name}/${version}`;

/** Versions never change, so only which one is live has to be asked of the database. */
@Injectable()
export class ModelCacheService {
  private readonly models = new LRUCache<string, OpenModel>({
    max: MOST_CACHED,
    maxSize: MOST_CACHED_BYTES,
  });
  private readonly lastKnown = new LRUCache<string, VersionKey>({ max: 2 * MOST_CACHED });
  private overdueQueries = 0;
  private readonly lookups = new Map<string, Promise<OpenModel>>();

  constructor(private readonly repository: ModelsRepository) {}

  /**
   * Requests that arrive together share one lookup, which starts after they all came in. So each sees
   * every write that any replica acknowledged before it.
   */
  open(ref: ModelRef): Promise<OpenModel> {
    const key = keyOf(ref);
    let lookup = this.lookups.get(key);
    if (lookup === undefined) {
      lookup = new Promise(setImmediate).then(() => {
        this.lookups.delete(key);
        return this.lookUp(ref);
      });
      this.lookups.set(key, lookup);
    }
    return lookup;
  }

  /** After a write, so that an outage does not bring back what it replaced. */
  forget(name: string, { isDeleted }: { isDeleted: boolean }): void {
    this.lastKnown.delete(keyOf({ name }));
    for (const key of isDeleted ? [...this.lastKnown.keys()] : [])
      if (key.startsWith(`${name}/`)) this.lastKnown.delete(key);
  }

  /** Predictions go on through an outage, with the version last seen. */
  private async find(ref: ModelRef): Promise<VersionKey | undefined> {
    const known = this.lastKnown.get(keyOf(ref));
    if (known && this.overdueQueries > 0) return known;
    const lookup = this.repository.find(ref.name, ref.version).catch((error: unknown) => {
      // A model that has lost its live version was deleted and made again.
      if (error instanceof Problem && known) this.forget(ref.name, { isDeleted: true });
      throw error;
    });
    const query = lookup.then((found) => {
      if (found === undefined && known) this.forget(ref.name, { isDeleted: true });
      if (found)
        for (const version of [ref.version, found.version])
          this.lastKnown.set(keyOf({ name: ref.name, version }), found);
      return found;
    });
    if (known === undefined) return query;
    return new Promise((resolve, reject) => {
      let isOverdue = false;
      const timer = setTimeout(() => {
        isOverdue = true;
        this.overdueQueries++;
        resolve(known);
      }, PATIENCE_MILLISECONDS);
      void query
        .then(resolve, (error: Error) => (isDatabaseDown(error) ? resolve(known) : reject(error)))
        .then(() => (isOverdue ? this.overdueQueries-- : clearTimeout(timer)));
    });
  }

  private async lookUp(ref: ModelRef): Promise<OpenModel> {
    const { name, version } = ref;
    const found = await this.find(ref);
    const open = found && (this.models.get(found.id) ?? (await this.load(name, found)));
    if (open === undefined)
      throw notFound(version === undefined ? `model "${name}"` : `version ${version} of "${name}"`);
    return open;
  }

  private async load(name: string, key: VersionKey): Promise<OpenModel | undefined> {
    const file = (await this.repository.read(key.id))?.file;
    if (file === undefined) return undefined;
    const model = parseModel(file);
    let shared: SharedModel | undefined;
    const open = {
      ...key,
      name,
      model,
      // Many models only ever predict on the event loop.
      get shared(): SharedModel {
        return (shared ??= share(model, key));
      },
      observer: new Observer(model.toJSON()),
      monitor: new Monitor(model.toJSON()),
    };
    this.models.set(key.id, open, { size: Buffer.byteLength(file) });
    return open;
  }
}
