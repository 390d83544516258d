import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import type { OpenAPIObject } from '@nestjs/swagger';
import { NPY } from '../http/bodies';
import type { Schema } from '../http/schemas';

interface Message {
  content: Record<string, { schema: Schema }>;
}

const binary = (description: string): Schema => ({ type: 'string', format: 'binary', description });

/** A route takes only the media types that the document lists, so this also lets them in. */
export function describeArrayMedia({ paths, components }: OpenAPIObject): void {
  const predict = paths['/v1/models/{name}/predict'].post!;
  (predict.requestBody as Message).content[NPY] = {
    schema: binary("A .npy array of scores, one row an input, in the classes' order."),
  };
  (predict.responses[200] as Message).content[NPY] = {
    schema: binary('A boolean .npy array of rows by classes: whether the set holds the class.'),
  };

  const { properties: fields } = components!.schemas!.LabelledRowsDto as Schema;
  const properties = {
    scores: binary('Rows in any format.'),
    labels: binary('One label a row, unless the rows have their own.'),
    indices: binary("For top-k scores: each score's column position."),
    ...Object.fromEntries(Object.keys(LABEL_OPTIONS).map((name) => [name, fields![name]])),
  };
  const evaluate = paths['/v1/models/{name}/evaluate'].post!;
  (evaluate.requestBody as Message).content['multipart/form-data'] = {
    schema: { type: 'object', required: ['scores'], properties },
  };
}
