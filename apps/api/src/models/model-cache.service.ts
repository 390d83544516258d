import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Model } from '@hedgeset/public';
import { Monitor, Observer } from '@hedgeset/monitor';
import { parseModel, share, type SharedModel } from '../compute/shared-model';
import { notFound } from '../http/problem';
import { MetricsService } from '../operations/metrics.service';
import { ModelsRepository, type VersionKey } from '../storage/models.repository';
import type { ModelRef } from './model-ref.decorator';
import { VersionLookupService } from './version-lookup.service';

export interface OpenModel extends VersionKey {
  readonly name: string;
  readonly model: Model;
  readonly shared: SharedModel;
  readonly observer: Observer;
  readonly monitor: Monitor;
}

const MOST_CACHED_BYTES = 128 * 2 ** 20;
const MOST_CACHED = 256;

/** Versions never change, so only which one is live has to be asked of the database. */
@Injectable()
export class ModelCacheService {
  private readonly models = new LRUCache<string, OpenModel>({
    max: MOST_CACHED,
    maxSize: MOST_CACHED_BYTES,
  });
  private readonly loading = new Map<string, Promise<OpenModel | undefined>>();

  constructor(
    private readonly repository: ModelsRepository,
    private readonly versions: VersionLookupService,
    private readonly metrics: MetricsService,
  ) {}

  /** For reads, which go on through an outage with the version last seen, if their reply can say so. */
  async open(ref: ModelRef): Promise<OpenModel> {
    if (ref.markStale === undefined) return this.openCurrent(ref);
    const { found, isStale } = await this.versions.currentOrLastKnown(ref);
    const open = await this.modelOf(ref, found);
    if (isStale) {
      ref.markStale();
      this.metrics.staleReplies.inc();
    }
    return open;
  }

  /** For writes, which wait for the database's word, or fail. */
  async openCurrent(ref: ModelRef): Promise<OpenModel> {
    return this.modelOf(ref, await this.versions.current(ref));
  }

  private async modelOf(
    { name, version }: ModelRef,
    found: VersionKey | undefined,
  ): Promise<OpenModel> {
    const open = found && (this.models.get(found.id) ?? (await this.loadOnce(name, found)));
    if (open === undefined)
      throw notFound(version === undefined ? `model "${name}"` : `version ${version} of "${name}"`);
    return open;
  }

  private loadOnce(name: string, key: VersionKey): Promise<OpenModel | undefined> {
    const load =
      this.loading.get(key.id) ?? this.load(name, key).finally(() => this.loading.delete(key.id));
    this.loading.set(key.id, load);
    return load;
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
