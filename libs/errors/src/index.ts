/** Stable names for what can be wrong with a caller's input. The HTTP service sends them as they are. */
export type InputErrorCode =
  | 'invalid_option'
  | 'invalid_space'
  | 'invalid_scores'
  | 'invalid_label'
  | 'invalid_file'
  | 'invalid_model'
  | 'ambiguous_input'
  | 'too_few_rows'
  | 'unidentifiable_shift'
  | 'limit_exceeded';

/** A fault that the caller can mend. The message names the bad value and the fix. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly code: InputErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Says where an input error happened. Any other error is returned as it is. */
export function locate(error: unknown, place: string): unknown {
  return error instanceof InputError
    ? new InputError(error.code, `${place}: ${error.message}`)
    : error;
}

const LONGEST_QUOTE = 80;

/** A value as a message shows it: quoted, escaped and short. */
export function quote(value: unknown): string {
  let text: string;
  if (Array.isArray(value) && value.some(isContainer)) text = 'a nested list';
  else if (isRecord(value)) text = 'an object';
  else if (typeof value === 'string' || Array.isArray(value)) text = JSON.stringify(value);
  else text = String(value);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

/** The first few of a list of values, for a message. */
export function quoteSome(values: readonly unknown[], most = 5): string {
  const shown = values.slice(0, most).map(quote).join(', ');
  return values.length > most ? `${shown} and ${values.length - most} more` : shown;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return isContainer(value) && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

function isContainer(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

export function requireChoice<Choice extends string>(
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new InputError(
    'invalid_option',
    `${name} is ${quote(value)}; use one of ${choices.join(', ')}.`,
  );
}

export function requireInteger(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) {
    return value;
  }
  throw new InputError(
    'invalid_option',
    `${name} is ${quote(value)}; use a whole number from ${least} to ${most}.`,
  );
}

export function requireFlag(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError('invalid_option', `${name} is ${quote(value)}; use true or false.`);
}

/** A rate strictly between 0 and 1. */
export function requireRate(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < 1) return value;
  throw new InputError(
    'invalid_option',
    `${name} is ${quote(value)}; use a number above 0 and below 1, such as 0.1 for 10%.`,
  );
}

/** Fitted values are modest; the limit keeps a damaged one from overflowing into NaN. */
export function requireNumbers(name: string, value: unknown, length?: number): number[] {
  const isModest = (item: unknown): item is number =>
    typeof item === 'number' && Math.abs(item) < 1e100;
  if (Array.isArray(value) && value.length === (length ?? value.length) && value.every(isModest))
    return [...value];
  throw new InputError(
    'invalid_model',
    `"${name}" is ${quote(value)}, not ${length ?? 'a list of'} numbers.`,
  );
}

/** A record's fields; anything else has none. */
export function fieldsOf(value: unknown): Record<string, unknown> {
  return isRecord(value) ? value : {};
}
