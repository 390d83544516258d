import { fieldsOf } from '@hedgeset/errors';

export type Fields = Record<string, unknown>;

export const listOf = (value: unknown): Fields[] =>
  Array.isArray(value) ? value.map(fieldsOf) : [];
export const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;
export const orNothing = <Item>(items: Item[]): Item[] | undefined =>
  items.length > 0 ? items : undefined;
