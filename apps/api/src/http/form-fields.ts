import { isRecord, quote } from '@hedgeset/errors';
import type { Type } from '@nestjs/common';
import { parseBody } from './bodies';
import { kindOfField } from './field.decorator';
import { textOf, type BulkyForm } from './json-body';
import { Problem } from './problem';

/** A form's fields as a body. A field "options" holds several as JSON. */
export function bodyOfForm(type: Type, form: BulkyForm['fields']): Record<string, unknown> {
  const fields = new Map<string, unknown>();
  for (const [field, text] of form) {
    const value = formValue(type, field, textOf(text));
    const entries =
      field === 'options' && isRecord(value) ? Object.entries(value) : [[field, value] as const];
    for (const [name, item] of entries) {
      if (fields.has(name))
        throw new Problem(
          400,
          'invalid_request',
          `The field ${quote(name)} is given twice. Send a list as JSON.`,
        );
      fields.set(name, item);
    }
  }
  return Object.fromEntries(fields);
}

/** A form's fields are all text, so each is read as its option's type. What does not fit is left for validation to refuse. */
function formValue(type: Type, name: string, text: string): unknown {
  const kind = kindOfField(type, name);
  if (kind === 'number' || kind === 'integer')
    return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text;
  if (kind === 'boolean') return /^(?:true|false)$/i.test(text) ? /true/i.test(text) : text;
  if (kind !== 'text' && /^\s*[[{]/.test(text)) return parseBody(text);
  return kind === 'texts' ? [text] : text;
}
