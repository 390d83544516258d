import { Injectable } from '@nestjs/common';
import { ComputeService } from '../compute/compute.service';
import { BulkyText } from '../http/json-body';
import { notFound } from '../http/problem';
import { DatasetsRepository } from '../storage/datasets.repository';
import { ModelsRepository, type VersionView } from '../storage/models.repository';
import { ModelCacheService } from './model-cache.service';
import type { ModelRef } from './model-ref.decorator';

@Injectable()
export class ModelsService {
  constructor(
    private readonly models: ModelsRepository,
    private readonly datasets: DatasetsRepository,
    private readonly cache: ModelCacheService,
    private readonly compute: ComputeService,
  ) {}

  async store(name: string, file: unknown): Promise<VersionView> {
    const body = file instanceof BulkyText ? { json: file } : { checked: file };
    const view = await this.models.add(name, await this.compute.run('checkModel', { body }));
    this.cache.forget(name, { isDeleted: false });
    // Opened now, it can predict through an outage. If that fails, the first prediction tries again.
    await this.cache.open({ name }).catch(() => undefined);
    return view;
  }

  async list(): Promise<{ models: VersionView[] }> {
    return { models: await this.models.latestOfEach() };
  }

  async versions(name: string): Promise<{ versions: VersionView[] }> {
    const versions = await this.models.versionsOf(name);
    if (versions.length === 0) throw notFound(`model "${name}"`);
    return { versions };
  }

  async describe({ name, version }: ModelRef): Promise<VersionView> {
    const { versions } = await this.versions(name);
    const found = versions.findLast((view) => view.version === (version ?? view.version));
    if (found === undefined) throw notFound(`version ${version} of "${name}"`);
    return found;
  }

  async file(ref: ModelRef): Promise<object> {
    return (await this.cache.open(ref)).model.toJSON();
  }

  async delete(name: string): Promise<void> {
    if (!(await this.models.delete(name))) throw notFound(`model "${name}"`);
    this.cache.forget(name, { isDeleted: true });
    await this.datasets.sweep();
  }
}
