import {
  InputError,
  quote,
  requireChoice,
  requireFlag,
  requireInteger,
  requireRate,
} from '@hedgeset/errors';

/** One option, for the library, the command and the service alike. */
export interface OptionSpec<Value = unknown, Default = Value | undefined> {
  /** A list stands for one of its words. A cut is a text, or a list of node ids. */
  readonly type: 'number' | 'integer' | 'boolean' | 'text' | 'cut' | readonly string[];
  /** Without the default, which is added where the help is shown. */
  readonly help: string;
  /** Undefined where the default depends on other things; the help then says how. */
  readonly default: Default;
  readonly isRequired?: true;
  /** The value is a list, and `type` is that of its items. */
  readonly isList?: true;
  check(name: string, value: unknown): Value;
}

export type AnyTable = Readonly<Record<string, OptionSpec>>;

/** Holds a table to the interface that documents it: the same names, with the same types. */
export type OptionTable<Options> = {
  readonly [Name in keyof Options]-?: OptionSpec<NonNullable<Options[Name]>>;
};

/** The checked values of a table's options. */
export type SettingsOf<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends OptionSpec<infer Value, infer Default>
    ? Value | Default
    : never;
};

/** A table's options as a caller gives them. */
export type GivenOf<Table> = Partial<SettingsOf<Table>> & {
  readonly [
    Name in keyof Table as Table[Name] extends { isRequired: true } ? Name : never
  ]: SettingsOf<Table>[Name];
};

/** Picks one table's options out of many, checks them, and fills in their defaults. Null is absent. */
export function settingsOf<Table extends AnyTable>(table: Table, given: object): SettingsOf<Table> {
  const entries = Object.entries(table).map(([name, option]) => {
    const value = (given as Record<string, unknown>)[name] ?? option.default;
    return [
      name,
      value === undefined && !option.isRequired ? undefined : option.check(name, value),
    ];
  });
  return Object.fromEntries(entries) as SettingsOf<Table>;
}

/** One table's options out of many, as they were given. */
export function settingsGiven<Table extends AnyTable>(
  table: Table,
  given: object,
): Partial<SettingsOf<Table>> {
  const own = Object.entries(given).filter(([name]) => Object.hasOwn(table, name));
  return Object.fromEntries(own) as Partial<SettingsOf<Table>>;
}

export function withDefault<Value>(
  value: NoInfer<Value>,
  option: OptionSpec<Value, undefined>,
): OptionSpec<Value, Value> {
  return { ...option, default: value };
}

export function required<Value>(
  option: OptionSpec<Value, undefined>,
): OptionSpec<Value, never> & { isRequired: true } {
  return { ...option, default: undefined as never, isRequired: true };
}

/** `absent` says what stands in for the default, such as a stored model's own setting. */
export function helpOf(option: OptionSpec, absent = option.default): string {
  if (absent === undefined || absent === false) return option.help;
  return `${option.help} (default: ${[absent]
    .flat()
    .map((item) => (item ?? 'none') as string)
    .join()})`;
}

export function customOption<Value>(
  type: OptionSpec['type'],
  help: string,
  check: (name: string, value: unknown) => Value,
): OptionSpec<Value, undefined> {
  return { type, help, check, default: undefined };
}

export function choiceOption<Choice extends string>(
  choices: readonly Choice[],
  help: string,
): OptionSpec<Choice, undefined> {
  return customOption(choices, help, (name, value) => requireChoice(name, value, choices));
}

export function integerOption(
  least: number,
  most: number,
  help: string,
): OptionSpec<number, undefined> {
  return customOption('integer', help, (name, value) => requireInteger(name, value, least, most));
}

export function numberOption(
  least: number,
  most: number,
  help: string,
): OptionSpec<number, undefined> {
  return customOption('number', help, (name, value) => {
    if (typeof value === 'number' && value >= least && value <= most) return value;
    throw new InputError(
      'invalid_option',
      `${name} is ${quote(value)}; use a number from ${least} to ${most}.`,
    );
  });
}

export function rateOption(help: string): OptionSpec<number, undefined> {
  return customOption('number', help, requireRate);
}

export function textOption(help: string): OptionSpec<string, undefined> {
  return customOption('text', help, (name, value) => {
    if (typeof value === 'string') return value;
    throw new InputError('invalid_option', `${name} is ${quote(value)}; use a text.`);
  });
}

/** Each item is checked where it is used. */
export function listOption<Item>(
  type: OptionSpec['type'],
  help: string,
): OptionSpec<readonly Item[], undefined> {
  const check = (name: string, items: unknown): Item[] => {
    if (Array.isArray(items) && items.length > 0) return items as Item[];
    throw new InputError(
      'invalid_option',
      `${name} is ${quote(items)}; give a list with something in it.`,
    );
  };
  return { ...customOption(type, help, check), isList: true };
}

export function flagOption(help: string): OptionSpec<boolean, undefined> {
  return customOption('boolean', help, requireFlag);
}

export * from './unknown-keys';
