import '@fastify/multipart';
import type { Row } from '@hedgeset/core';
import { isRecord, quote } from '@hedgeset/errors';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { brokenUpload, capped, parseBody } from '../http/bodies';
import { kindOfField } from '../http/field.decorator';
import { overLimit, Problem } from '../http/problem';
import { Settings } from '../settings';
import { DatasetsRepository, PARTS, type Part } from '../storage/datasets.repository';

import { CalibrationDto } from './calibration.dto';

/** A form's fields are all text, so each is read as its option's type. What does not fit is left for validation to refuse. */
function formValue(name: string, text: string): unknown {
  const kind = kindOfField(CalibrationDto, name);
  if (kind === 'number' || kind === 'integer')
    return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text;
  if (kind === 'boolean') return /^(?:true|false)$/i.test(text) ? /true/i.test(text) : text;
  if (kind !== 'text' && /^\s*[[{]/.test(text)) return parseBody(text);
  return kind === 'texts' ? [text] : text;
}

/** Stores a request's rows, from files or from JSON, as the parts of a dataset. */
@Injectable()
export class UploadsService {
  constructor(
    private readonly datasets: DatasetsRepository,
    private readonly settings: Settings,
  ) {}

  /** Hands each file to `store` as it streams in, and returns the other fields. A field "options" holds several as JSON. */
  async receive(
    request: FastifyRequest,
    store: (part: Part, content: AsyncIterable<Buffer>) => Promise<void>,
  ): Promise<Record<string, unknown>> {
    const { uploadBytes, bodyBytes } = this.settings.limits;
    const fields = new Map<string, unknown>();
    const files = new Set<string>();
    const tally = { bytes: 0 };
    let fieldBytes = 0;
    const parts = request.parts({
      limits: { fileSize: Infinity, fieldSize: bodyBytes + 1, parts: 64 },
    });
    for (;;) {
      const next = await parts
        .next()
        .catch((error: unknown) => Promise.reject(brokenUpload(error) as Error));
      if (next.done) return Object.fromEntries(fields);
      const part = next.value;
      if (part.type === 'field') {
        const text = typeof part.value === 'string' ? part.value : JSON.stringify(part.value);
        fieldBytes += Buffer.byteLength(text);
        if (fieldBytes > bodyBytes) throw overLimit('The size of the fields in bytes', bodyBytes);
        const value = formValue(part.fieldname, text);
        const entries =
          part.fieldname === 'options' && isRecord(value)
            ? Object.entries(value)
            : [[part.fieldname, value] as const];
        for (const [name, item] of entries) {
          if (fields.has(name))
            throw new Problem(
              400,
              'invalid_request',
              `The field ${quote(name)} is given twice. Send a list as JSON.`,
            );
          fields.set(name, item);
        }
        continue;
      }
      if (!PARTS.includes(part.fieldname as Part) || files.has(part.fieldname)) {
        throw new Problem(
          400,
          'invalid_request',
          `The file ${quote(part.fieldname)} is unknown or repeated; send at most one each of ${PARTS.join(', ')}.`,
        );
      }
      files.add(part.fieldname);
      await store(part.fieldname as Part, capped(part.file, uploadBytes, tally));
    }
  }

  async storeRows(datasetId: string, part: Part, rows: readonly Row[]): Promise<void> {
    function* lines(): Generator<Buffer> {
      for (const [position, row] of rows.entries()) {
        if (!isRecord(row))
          throw new Problem(
            400,
            'invalid_request',
            `Row ${position + 1} is ${quote(row)}; give an object.`,
          );
        yield Buffer.from(`${JSON.stringify(row)}\n`);
      }
    }
    await this.datasets.write(datasetId, part, lines());
  }
}
