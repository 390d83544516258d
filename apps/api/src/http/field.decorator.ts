import { helpOf, type AnyTable, type GivenOf } from '@hedgeset/options';
import { applyDecorators, type Type } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import {
  Allow,
  IsArray,
  IsBoolean,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
} from 'class-validator';
import { ROW } from './schemas';

/** Rows and spaces are checked by the library, whose messages name the row and the fix. */
const KINDS = {
  number: () => [{ type: 'number' }, IsNumber()],
  integer: () => [{ type: 'integer' }, IsInt()],
  boolean: () => [{ type: 'boolean' }, IsBoolean()],
  text: () => [{ type: 'string' }, IsString()],
  texts: () => [{ type: 'array', items: { type: 'string' } }, IsArray(), IsString({ each: true })],
  rows: () => [{ type: 'array', items: ROW }, IsArray()],
  list: () => [{ type: 'array', items: {} }, IsArray()],
  space: () => [
    { oneOf: [{ type: 'string', example: 'years:1000-2029' }, { type: 'object' }] },
    Allow(),
  ],
  cut: () => [
    {
      oneOf: [
        { type: 'string', example: 'depth:1' },
        { type: 'array', items: { type: 'string' } },
      ],
    },
    IsString({ each: true }),
  ],
} satisfies Record<string, () => [ApiPropertyOptions, ...PropertyDecorator[]]>;

type Kind = keyof typeof KINDS | readonly string[];

const KIND = Symbol('kind');

export function kindOfField(dto: Type, name: string): Kind | undefined {
  return Reflect.getMetadata(KIND, dto.prototype as object, name) as Kind | undefined;
}

function field(kind: Kind, description: string, required: boolean): PropertyDecorator {
  const [schema, ...checks] =
    typeof kind === 'string' ? KINDS[kind]() : [{ type: 'string', enum: [...kind] }, IsIn(kind)];
  return applyDecorators(
    ApiProperty({ ...schema, description, required } as ApiPropertyOptions),
    Reflect.metadata(KIND, kind),
    ...checks,
    ...(required ? [] : [IsOptional()]),
  );
}

/**
 * A class with the fields of `base` and one for each option. Defaults are told in words only: a
 * generated client would send a schema's default, and the library tells given from absent.
 */
export function withOptions<Base extends object, Table extends AnyTable>(
  base: Type<Base>,
  table: Table,
  absent?: string,
): Type<Base & GivenOf<Table>> {
  class Dto extends (base as Type<object>) {}
  for (const [name, option] of Object.entries(table)) {
    const description = `${helpOf(option, absent).replace(/^./, (first) => first.toUpperCase())}.`;
    // What the compiler notes for a written field; Swagger needs it where a schema has no one type.
    Reflect.defineMetadata('design:type', Object, Dto.prototype, name);
    field(
      option.isList ? 'list' : option.type,
      description,
      option.isRequired ?? false,
    )(Dto.prototype, name);
  }
  return Dto as Type<Base & GivenOf<Table>>;
}

/** One definition for a field's validation and its place in the OpenAPI document. */
export const Required = (kind: Kind, description: string): PropertyDecorator =>
  field(kind, description, true);
export const Optional = (kind: Kind, description: string): PropertyDecorator =>
  field(kind, description, false);
