import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { packageFile, temporaryFolder } from '@hedgeset/formats';
import { ComputeService } from '../compute/compute.service';
import type { DatasetPaths } from '../compute/dataset-tasks';
import { BodyChecker } from '../http/body-checker';
import { jsonAnswer } from '../http/json-answer';
import { Problem } from '../http/problem';
import { CalibrationDto } from '../http/requests.dto';
import { UploadsService } from '../jobs/uploads.service';

@Injectable()
export class ExplorerService {
  constructor(
    private readonly compute: ComputeService,
    private readonly uploads: UploadsService,
    private readonly bodies: BodyChecker,
  ) {}

  asset(...path: string[]): Promise<string> {
    return readFile(packageFile(...path), 'utf8');
  }

  async demo(): Promise<object> {
    return jsonAnswer(await this.compute.run('demo', undefined));
  }

  /** Keeps nothing, so any replica can answer and a key that only reads is enough. */
  async explore(request: FastifyRequest): Promise<object> {
    const folder = await temporaryFolder();
    try {
      const paths: DatasetPaths = {};
      const fields = await this.uploads.receive(request, (part, content) =>
        writeFile((paths[part] = join(folder.path, part)), content),
      );
      if (paths.scores === undefined)
        throw new Problem(400, 'invalid_request', 'Send the file "scores".');
      const body = this.bodies.accept(CalibrationDto, fields);
      return jsonAnswer(await this.compute.run('exploreDataset', { body, paths }));
    } finally {
      await folder.remove();
    }
  }
}
