import 'reflect-metadata';
import type { Type } from '@nestjs/common';
import { parseBody } from '../http/bodies';
import { bodyOfForm } from '../http/form-fields';
import { textOf, type Sent } from '../http/json-body';
import * as requests from '../http/requests.dto';
import { validate } from '../http/body-checker';
import type { Limits } from '../settings';

const TYPES: Record<string, Type<object>> = requests;

/** On a thread, the same parsing and checks that a small body gets on the event loop. */
export function readBulky(
  body: Exclude<Sent<unknown>, { checked: unknown }>,
  limits: Limits,
): unknown {
  const type = body.type === undefined ? Object : TYPES[body.type];
  const value = 'json' in body ? parseBody(textOf(body.json)) : bodyOfForm(type, body.form.fields);
  return type === Object ? value : validate(type, value, limits);
}
