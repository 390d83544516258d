import { isRecord, quote } from '@hedgeset/errors';
import { Injectable, type ArgumentMetadata, type PipeTransform, type Type } from '@nestjs/common';
import { validateSync } from 'class-validator';
import type { FastifyRequest } from 'fastify';
import { Settings, type Limits } from '../settings';
import { mediaTypeOf } from './bodies';
import { BulkyForm, BulkyText, receiveJson, type Sent } from './json-body';
import { overSetting, Problem } from './problem';
import { RowsDto } from './requests.dto';

const invalid = (detail: string): Problem => new Problem(400, 'invalid_request', detail);

/** Nest's own pipe copies the whole body, which is slow for rows and drops a class called "constructor". */
@Injectable()
export class BodyChecker implements PipeTransform {
  constructor(private readonly settings: Settings) {}

  /** As the pipe of `@Json()`. A body of another media type is left for the route to stream. */
  async transform(request: FastifyRequest, { data }: ArgumentMetadata): Promise<unknown> {
    const body =
      mediaTypeOf(request) === 'application/json'
        ? await receiveJson(request, this.settings.limits)
        : undefined;
    return data ? this.accept(data as unknown as Type<object>, body) : body;
  }

  /** Checks a small body now, and leaves a bulky one for the thread that takes it. */
  accept<Dto extends object>(type: Type<Dto>, body: unknown): Sent<Dto> {
    if (body instanceof BulkyText) return { type: type.name, json: body };
    if (body instanceof BulkyForm) return { type: type.name, form: body };
    return { checked: validate(type, body, this.settings.limits) };
  }
}

/** An unknown field is refused: a misspelt "delta" would quietly weaken a guarantee. Null counts as absent. */
export function validate<Dto extends object>(
  type: Type<Dto>,
  body: unknown = {},
  limits: Limits,
): Dto {
  if (!isRecord(body)) throw invalid(`The body is ${quote(body)}; send a JSON object.`);
  const dto = new type();
  for (const [name, value] of Object.entries(body)) {
    if (name in Object.prototype) throw invalid(`property ${name} should not exist.`);
    if (Array.isArray(value) && value.length > limits.requestRows)
      throw overSetting(`The length of ${quote(name)}`, limits, 'requestRows');
    if (value !== null) (dto as Record<string, unknown>)[name] = value;
  }
  // The checks cost as much as choosing a set, and can find nothing in the usual body.
  if (type === (RowsDto as Type) && Array.isArray(body.rows) && Object.keys(body).length === 1)
    return dto;
  const errors = validateSync(dto, { whitelist: true, forbidNonWhitelisted: true });
  if (errors.length === 0) return dto;
  throw invalid(
    `${errors
      .flatMap(({ constraints = {} }) => Object.values(constraints))
      .slice(0, 10)
      .join('; ')}.`,
  );
}
