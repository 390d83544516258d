import { Injectable } from '@nestjs/common';
import { ComputeService } from '../compute/compute.service';
import type { Client } from '../http/client';
import { BulkyText, type Sent } from '../http/json-body';
import { notFound, Problem } from '../http/problem';
import type { PromoteDto, RollbackDto } from '../http/requests.dto';
import { Log } from '../operations/log';
import { ModelMetricsService } from '../operations/model-metrics.service';
import { DatasetsRepository } from '../storage/datasets.repository';
import { ModelsRepository, type VersionView } from '../storage/models.repository';
import { ModelCacheService } from './model-cache.service';
import type { ModelRef } from './model-ref.decorator';
import { VersionLookupService } from './version-lookup.service';

/** The most that the database's integers hold. */
const MOST_VERSIONS = 2 ** 31 - 1;

@Injectable()
export class ModelsService {
  constructor(
    private readonly models: ModelsRepository,
    private readonly datasets: DatasetsRepository,
    private readonly cache: ModelCacheService,
    private readonly lookups: VersionLookupService,
    private readonly compute: ComputeService,
    private readonly metrics: ModelMetricsService,
    private readonly log: Log,
  ) {}

  async store(name: string, file: unknown, client: Client, live = true): Promise<VersionView> {
    const body = file instanceof BulkyText ? { json: file } : { checked: file };
    const model = await this.compute.run('checkModel', { body }, client);
    return this.opened(await this.models.add(name, model, live));
  }

  async promote(name: string, body: Sent<PromoteDto>): Promise<VersionView> {
    const { version } = checked(body);
    if (version < 1 || version > MOST_VERSIONS) throw notFound(`version ${version} of "${name}"`);
    const view = await this.models.promote(name, version);
    this.log.lines.info({ model: name, version }, 'promoted');
    return this.opened(view);
  }

  async rollBack(name: string, body: Sent<RollbackDto>): Promise<VersionView> {
    const view = await this.models.rollBack(name, checked(body).from);
    this.log.lines.info({ model: name, version: view.version }, 'rolled back');
    return this.opened(view);
  }

  async list(): Promise<{ models: VersionView[] }> {
    return { models: await this.models.currentOfEach() };
  }

  async versions(name: string): Promise<{ versions: VersionView[] }> {
    const versions = await this.models.versionsOf(name);
    if (versions.length === 0) throw notFound(`model "${name}"`);
    return { versions };
  }

  async describe({ name, version }: ModelRef): Promise<VersionView> {
    const { versions } = await this.versions(name);
    const found =
      version === undefined
        ? (versions.find(({ live }) => live) ?? versions.at(-1))
        : versions.find((view) => view.version === version);
    if (found === undefined) throw notFound(`version ${version} of "${name}"`);
    return found;
  }

  async file(ref: ModelRef): Promise<object> {
    return (await this.cache.open(ref)).model.toJSON();
  }

  async delete(name: string): Promise<void> {
    if (!(await this.models.delete(name))) throw notFound(`model "${name}"`);
    this.lookups.forget(name, { isDeleted: true });
    this.metrics.free(name);
    await this.datasets.sweep();
  }

  /** Opened now, it can predict through an outage. If that fails, the first prediction tries again. */
  private async opened(view: VersionView): Promise<VersionView> {
    const { name, version, live } = view;
    if (live) this.lookups.forget(name, { isDeleted: false });
    await this.cache.openCurrent(live ? { name } : { name, version }).catch(() => undefined);
    return view;
  }
}

function checked<Dto>(body: Sent<Dto>): Dto {
  if ('checked' in body) return body.checked;
  throw new Problem(400, 'invalid_request', 'The body is too long to be a version number.');
}
