import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFile, type Exploration } from '@hedgeset/core/internal';
import { temporaryFolder } from '@hedgeset/formats';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { DatasetPaths } from '../compute/dataset-tasks';
import { ComputeService } from '../compute/compute.service';
import { Problem } from '../http/problem';
import { DtoPipe } from '../http/validation.pipe';
import { CalibrationDto } from '../jobs/calibration.dto';
import { UploadsService } from '../jobs/uploads.service';

@Injectable()
export class ExplorerService {
  constructor(
    private readonly compute: ComputeService,
    private readonly uploads: UploadsService,
    private readonly dtos: DtoPipe,
  ) {}

  asset(...path: string[]): Promise<string> {
    return readFile(packageFile(...path), 'utf8');
  }

  demo(): Promise<object> {
    return this.compute.run('demo', undefined);
  }

  /** Keeps nothing, so any replica can answer and a key that only reads is enough. */
  async explore(request: FastifyRequest): Promise<Exploration> {
    const folder = await temporaryFolder();
    try {
      const paths: DatasetPaths = {};
      const fields = await this.uploads.receive(request, (part, content) =>
        writeFile((paths[part] = join(folder.path, part)), content),
      );
      if (paths.scores === undefined)
        throw new Problem(400, 'invalid_request', 'Send the file "scores".');
      return await this.compute.run('exploreDataset', {
        request: this.dtos.validate(CalibrationDto, fields),
        paths,
      });
    } finally {
      await folder.remove();
    }
  }
}
