import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { PARTS } from '../storage/datasets.repository';
import { NDJSON, NPY } from './bodies';
import { ROW, SET, TEXT, type Schema } from './schemas';

interface Message {
  content: Record<string, { schema: Schema }>;
  headers?: object;
}

const STALE = {
  description:
    'Present if the database did not confirm the version, which may have been replaced or deleted.',
  schema: { type: 'string', enum: ['true'] },
};

const binary = (description?: string): Schema => ({
  type: 'string',
  format: 'binary',
  description,
});

/**
 * What the routes' decorators say, and the second media types, which those cannot give a schema of
 * their own. A route takes only the media types that are listed here.
 */
export function describeApi(app: INestApplication, prefix: string): OpenAPIObject {
  const about = new DocumentBuilder()
    .setTitle('hedgeset')
    .setDescription('Short, readable answers with a proven error rate.')
    .setVersion('1')
    .addBearerAuth();
  if (prefix) about.addServer(prefix);
  const document = SwaggerModule.createDocument(app, about.build());
  const fieldsOf = (dto: string): Schema['properties'] =>
    (document.components!.schemas![dto] as Schema).properties;
  const route = (name: string): { takes: Message['content']; gives: Message } => {
    const { post, get } = document.paths[`/v1/models/{name}/${name}`];
    return {
      takes: (post?.requestBody as Message)?.content,
      gives: (post ?? get)!.responses[200] as Message,
    };
  };

  const files = Object.fromEntries(PARTS.map((part) => [part, binary()]));
  route('calibrations').takes['multipart/form-data'] = {
    schema: { type: 'object', properties: { ...fieldsOf('CalibrationDto'), ...files } },
  };

  const labelled = fieldsOf('LabelledRowsDto')!;
  const properties = {
    scores: binary('Rows in any format.'),
    labels: binary('One label a row, unless the rows have their own.'),
    indices: binary("For top-k scores: each score's column position."),
    ...Object.fromEntries(Object.keys(LABEL_OPTIONS).map((name) => [name, labelled[name]])),
  };
  route('evaluate').takes['multipart/form-data'] = {
    schema: { type: 'object', required: ['scores'], properties },
  };

  const { takes, gives } = route('predict');
  takes[NDJSON] = { schema: ROW };
  takes[NPY] = {
    schema: binary("A .npy array of scores, one row an input, in the classes' order."),
  };
  gives.content[NDJSON] = { schema: SET };
  gives.content[NPY] = {
    schema: binary('A boolean .npy array of rows by classes: whether the set holds the class.'),
  };
  gives.headers = {
    'hedgeset-version': { description: 'The version that a stream came from.', schema: TEXT },
  };

  for (const { gives } of ['predict', 'evaluate', 'file'].map(route))
    gives.headers = { ...gives.headers, 'hedgeset-stale': STALE };
  return document;
}
