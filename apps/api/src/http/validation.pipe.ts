import { isRecord, quote } from '@hedgeset/errors';
import { Injectable, type ArgumentMetadata, type PipeTransform, type Type } from '@nestjs/common';
import { validateSync } from 'class-validator';
import { Settings } from '../settings';
import { overLimit, Problem } from './problem';

const invalid = (detail: string): Problem => new Problem(400, 'invalid_request', detail);

/** Nest's own pipe copies the whole body, which is slow for rows and drops a class called "constructor". */
@Injectable()
export class DtoPipe implements PipeTransform {
  constructor(private readonly settings: Settings) {}

  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    return type === 'body' && metatype !== undefined && metatype !== Object
      ? this.validate(metatype as Type<object>, value)
      : value;
  }

  /** An unknown field is refused: a misspelt "delta" would quietly weaken a guarantee. Null counts as absent. */
  validate<Dto extends object>(type: Type<Dto>, body: unknown = {}): Dto {
    if (!isRecord(body)) throw invalid(`The body is ${quote(body)}; send a JSON object.`);
    const limit = this.settings.limits.requestRows;
    const dto = new type();
    for (const [name, value] of Object.entries(body)) {
      if (name in Object.prototype) throw invalid(`property ${name} should not exist.`);
      if (Array.isArray(value) && value.length > limit)
        throw overLimit(`The length of ${quote(name)}`, limit);
      if (value !== null) (dto as Record<string, unknown>)[name] = value;
    }
    const errors = validateSync(dto, { whitelist: true, forbidNonWhitelisted: true });
    if (errors.length === 0) return dto;
    throw invalid(
      `${errors
        .flatMap(({ constraints = {} }) => Object.values(constraints))
        .slice(0, 10)
        .join('; ')}.`,
    );
  }
}
