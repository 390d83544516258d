import { Model, type PredictionSet, type Row } from '@hedgeset/core';
import { Injectable, NotFoundException } from '@nestjs/common';

@Injectable()
export class ModelsService {
  private readonly versions = new Map<string, Model[]>();

  store(name: string, file: unknown): { name: string; version: number } {
    const versions = [...(this.versions.get(name) ?? []), Model.fromJSON(file)];
    this.versions.set(name, versions);
    return { name, version: versions.length };
  }

  async predict(
    name: string,
    pinned: number | undefined,
    rows: Row[],
  ): Promise<{ version: number; sets: PredictionSet[] }> {
    const versions = this.versions.get(name) ?? [];
    const version = pinned ?? versions.length;
    if (versions[version - 1] === undefined)
      throw new NotFoundException(`There is no such model or version.`);
    const sets: PredictionSet[] = [];
    for await (const set of versions[version - 1].predictAll(rows)) sets.push(set);
    return { version, sets };
  }
}
