import '@fastify/multipart';
import { quote } from '@hedgeset/errors';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { brokenUpload, capped } from './bodies';
import { bodyOfForm } from './form-fields';
import { BulkyForm, MOST_BYTES_IN_PLACE, receiveText, type BulkyText } from './json-body';
import { overSetting, Problem } from './problem';
import { Settings } from '../settings';
import { PARTS, type Part } from '../storage/datasets.repository';
import { CalibrationDto } from './requests.dto';

/** A field marked as JSON is taken as a file too, or the form's reader would parse it on the event loop. */
const isPartAFile = (_field?: string, type = '', filename?: string): boolean =>
  filename !== undefined ||
  type === 'application/octet-stream' ||
  type.startsWith('application/json');

/** Reads a form with a dataset's files and a calibration's options. */
@Injectable()
export class UploadsService {
  constructor(private readonly settings: Settings) {}

  /** Hands each file to `store` as it streams in, and returns the other fields. */
  async receive(
    request: FastifyRequest,
    store: (part: Part, content: AsyncIterable<Buffer>) => Promise<void>,
  ): Promise<Record<string, unknown> | BulkyForm> {
    const { limits } = this.settings;
    const fields: [string, string | BulkyText][] = [];
    const files = new Set<string>();
    const tally = { bytes: 0 };
    let fieldBytes = 0;
    const parts = request.parts({
      limits: { fileSize: Infinity, fieldSize: limits.bodyBytes + 1, parts: 64 },
      isPartAFile,
    });
    for (;;) {
      const next = await parts
        .next()
        .catch((error: unknown) => Promise.reject(brokenUpload(error)));
      if (next.done)
        return fieldBytes > MOST_BYTES_IN_PLACE
          ? new BulkyForm(fields)
          : bodyOfForm(CalibrationDto, fields);
      const part = next.value;
      if (
        part.type === 'field' ||
        (part.filename === undefined && part.mimetype !== 'application/octet-stream')
      ) {
        const text =
          part.type === 'field' ? (part.value as string) : await receiveText(part.file, limits);
        for (const block of typeof text === 'string' ? [text] : text.blocks)
          fieldBytes += Buffer.byteLength(block);
        if (fieldBytes > limits.bodyBytes)
          throw overSetting('The size of the fields in bytes', limits, 'bodyBytes');
        fields.push([part.fieldname, text]);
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
      await store(part.fieldname as Part, capped(part.file, limits, tally));
    }
  }
}
