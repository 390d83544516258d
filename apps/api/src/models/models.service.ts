import { Injectable } from '@nestjs/common';
import { ComputeService } from '../compute/compute.service';
import { notFound, Problem } from '../http/problem';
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
    return this.models.add(name, await this.compute.run('checkModel', file));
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

  async delete({ name, version }: ModelRef): Promise<void> {
    if (version !== undefined)
      throw new Problem(
        400,
        'invalid_request',
        'Versions cannot be deleted one by one. Leave out "version" to delete them all.',
      );
    if (!(await this.models.delete(name))) throw notFound(`model "${name}"`);
    await this.datasets.sweep();
  }
}
