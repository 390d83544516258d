import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { packageFile, temporaryFolder } from '@hedgeset/formats';
import { ComputeService } from '../compute/compute.service';
import type { DatasetPaths } from '../compute/dataset-tasks';
import { BodyChecker } from '../http/body-checker';
import type { Client } from '../http/client';
import { jsonAnswer } from '../http/json-answer';
import { linesAnswer } from '../http/lines-answer';
import { Problem } from '../http/problem';
import { CalibrationDto } from '../http/requests.dto';
import { UploadsService } from '../http/uploads.service';
import { Log } from '../operations/log';
import { spoolTo } from '../predictions/spool';
import { ModelsRepository, type VersionView } from '../storage/models.repository';
import { MonitorsRepository } from '../storage/monitors.repository';

/** With the alarms of that version that have fired. */
export type ListedModel = VersionView & { readonly alarms: readonly ('coverage' | 'shift')[] };

@Injectable()
export class ExplorerService {
  constructor(
    private readonly compute: ComputeService,
    private readonly uploads: UploadsService,
    private readonly bodies: BodyChecker,
    private readonly models: ModelsRepository,
    private readonly monitors: MonitorsRepository,
    private readonly log: Log,
  ) {}

  asset(...path: string[]): Promise<string> {
    return readFile(packageFile(...path), 'utf8');
  }

  async demo(client: Client): Promise<object> {
    return jsonAnswer(await this.compute.run('demo', undefined, client));
  }

  /** Opens no model, and holds one monitor's state at a time. */
  async list(): Promise<ListedModel[]> {
    const listed: ListedModel[] = [];
    for (const view of await this.models.currentOfEach()) {
      const state = await this.monitors.readByName(view.name, view.version);
      const alarms = (['coverage', 'shift'] as const).filter(
        (alarm) => state && state[alarm].firedAtRow !== null,
      );
      listed.push({ ...view, alarms });
    }
    return listed;
  }

  /** Lines of progress and figures, of which the last is the `result` or an `error`. The work stops when the page hangs up, as it does when a setting changes. */
  explore(request: FastifyRequest, reply: FastifyReply): Promise<Readable> {
    return linesAnswer(this.lines(request), request.client, reply, this.log);
  }

  /** Keeps nothing, so any replica can answer and a key that only reads is enough. */
  private async *lines(request: FastifyRequest): AsyncGenerator<Uint8Array> {
    const folder = await temporaryFolder();
    try {
      const paths: DatasetPaths = {};
      const fields = await this.uploads.receive(request, (part, content) =>
        spoolTo((paths[part] = join(folder.path, part)), content),
      );
      if (paths.scores === undefined)
        throw new Problem(400, 'invalid_request', 'Send the file "scores".');
      const body = this.bodies.accept(CalibrationDto, fields);
      yield* this.compute.lines('exploreStream', { body, paths }, request.client);
    } finally {
      await folder.remove();
    }
  }
}
