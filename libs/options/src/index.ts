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
  check(name: string, value: unknown): Value;
}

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

/** Picks one table's options out of many, checks them, and fills in their defaults. Null is absent. */
export function settingsOf<Table extends Readonly<Record<string, OptionSpec>>>(
  table: Table,
  given: object,
): SettingsOf<Table> {
  const entries = Object.entries(table).map(([name, option]) => {
    const value = (given as Record<string, unknown>)[name] ?? option.default;
    return [name, value === undefined ? undefined : option.check(name, value)];
  });
  return Object.fromEntries(entries) as SettingsOf<Table>;
}

export function withDefault<Value>(
  value: NoInfer<Value>,
  option: OptionSpec<Value, undefined>,
): OptionSpec<Value, Value> {
  return { ...option, default: value };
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

export function flagOption(help: string): OptionSpec<boolean, undefined> {
  return customOption('boolean', help, requireFlag);
}
