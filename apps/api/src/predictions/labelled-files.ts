import { join } from 'node:path';
import { quote } from '@hedgeset/errors';
import type { FastifyRequest } from 'fastify';
import type { EvaluateFilesTask } from '../compute/prediction-tasks';
import { BulkyForm } from '../http/json-body';
import { Problem } from '../http/problem';
import type { UploadsService } from '../http/uploads.service';
import { spoolTo } from './spool';

const PARTS = ['scores', 'labels', 'indices'];

const invalid = (detail: string): Problem => new Problem(400, 'invalid_request', detail);

/** Stores a form's files in `folder`. Its fields come back as a body with no rows, to be checked as one. */
export async function receiveLabelledFiles(
  uploads: UploadsService,
  request: FastifyRequest,
  folder: string,
): Promise<{ paths: EvaluateFilesTask['paths']; fields: object }> {
  const paths: Record<string, string> = {};
  const fields = await uploads.receive(request, async (part, content) => {
    if (!PARTS.includes(part))
      throw invalid(`This route takes no file ${quote(part)}; send only ${PARTS.join(', ')}.`);
    await spoolTo((paths[part] = join(folder, part)), content);
  });
  const { scores } = paths;
  if (scores === undefined || fields instanceof BulkyForm || 'rows' in fields)
    throw invalid('In a form, give the rows as the file "scores", and not as a field.');
  return { paths: { ...paths, scores }, fields: { ...fields, rows: [] } };
}
