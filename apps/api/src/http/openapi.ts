import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { PARTS } from '../storage/datasets.repository';
import { NDJSON } from './bodies';
import { ROW, SET, TEXT, type Schema } from './schemas';

interface Message {
  content: Record<string, { schema: Schema }>;
  headers?: object;
}

/** What the routes' decorators say, and the second media types, which those cannot give a schema of their own. */
export function describeApi(app: INestApplication): OpenAPIObject {
  const about = new DocumentBuilder()
    .setTitle('hedgeset')
    .setDescription('Short, readable answers with a proven error rate.')
    .setVersion('1')
    .addBearerAuth();
  const document = SwaggerModule.createDocument(app, about.build());

  const { properties } = document.components!.schemas!.CalibrationDto as Schema;
  const files = PARTS.map((part): [string, Schema] => [part, { type: 'string', format: 'binary' }]);
  const calibrate = document.paths['/v1/models/{name}/calibrations'].post!;
  (calibrate.requestBody as Message).content['multipart/form-data'] = {
    schema: { type: 'object', properties: { ...properties, ...Object.fromEntries(files) } },
  };

  const predict = document.paths['/v1/models/{name}/predict'].post!;
  (predict.requestBody as Message).content[NDJSON] = { schema: ROW };
  const answer = predict.responses[200] as Message;
  answer.content[NDJSON] = { schema: SET };
  answer.headers = {
    'hedgeset-version': { description: 'The version that a stream came from.', schema: TEXT },
  };
  return document;
}
