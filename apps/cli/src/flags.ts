import { InvalidArgumentError, Option, type Command } from 'commander';
import { Model, type ReadOptions, type Space } from '@hedgeset/public';
import { InputError, locate } from '@hedgeset/errors';
import {
  HIERARCHY_OPTIONS,
  READ_OPTIONS,
  readJson,
  readRows,
  readSpace,
  type RowFile,
} from '@hedgeset/formats';
import { withoutNodes } from '@hedgeset/kinds';
import { SET_OPTIONS, type SetSettings } from '@hedgeset/model';
import { helpOf, type AnyTable, type OptionSpec } from '@hedgeset/options';
import { RUN_OPTIONS, type LabelOptions } from '@hedgeset/pipeline';

export function toNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError('Give a number.');
  }
  return Number(text);
}

/** No flag has a default of its own, because the library tells given from absent. */
export function addOptions(command: Command, table: AnyTable): Command {
  for (const [name, option] of Object.entries(table)) {
    const word = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    command.addOption(flagFor(word, option).makeOptionMandatory(option.isRequired ?? false));
    if (option.type === 'boolean' && option.default !== false)
      command.option(`--no-${word}`, `the opposite of --${word}`);
  }
  return command;
}

function flagFor(word: string, option: OptionSpec): Option {
  const { type, isList } = option;
  const help = helpOf(option) + (type === 'cut' ? ' with commas' : '');
  if (type === 'boolean') return new Option(`--${word}`, help);
  if (typeof type !== 'string') return new Option(`--${word} <choice>`, help).choices(type);
  const read = type === 'number' || type === 'integer' ? toNumber : String;
  if (!isList)
    return new Option(`--${word} <${type}>`, help).argParser<unknown>((text) => read(text));
  const takesNone = [option.default].flat().includes(null);
  return new Option(`--${word} <${type},...>`, help).argParser((text) =>
    text.split(',').map((item) => (takesNone && item.trim() === 'none' ? null : read(item.trim()))),
  );
}

export interface RowFlags extends ReadOptions, LabelOptions {
  readonly scores: string;
  readonly labels?: string;
  readonly scoreType?: SetSettings['scoreType'];
  readonly threads?: number;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly keepGoing?: boolean;
  readonly detail?: boolean;
}

export const classesFlag = (): Option =>
  new Option('--classes <file>', 'the classes in column order, for a space that has no order');

export function addRowFlags(command: Command, table: AnyTable): Command {
  command.requiredOption('--scores <file>', 'rows of scores; "-" is standard input');
  return addReadingFlags(command, { ...table, ...RUN_OPTIONS });
}

/** A command's own options, then those that say how its rows are read. */
export function addReadingFlags(command: Command, table: AnyTable): Command {
  if (table.labelKind) command.option('--labels <file>', 'one label a row, if the rows have none');
  return addOptions(command, { scoreType: SET_OPTIONS.scoreType, ...table, ...READ_OPTIONS })
    .option('--indices <file>', "for top-k scores: each score's column position")
    .option('--json', 'print JSON');
}

export function rowsFrom(flags: RowFlags): RowFile {
  if (flags.scores === '-' && flags.labels === '-') {
    throw new InputError(
      'invalid_option',
      'Only one of --scores and --labels can be standard input.',
    );
  }
  return readRows(flags.scores, flags);
}

export const targetFlag = (): Option =>
  new Option('--target <file>', 'unlabelled rows with the new class mix');

export function targetFrom(file: string, flags: RowFlags): RowFile {
  if (file === '-' && [flags.scores, flags.labels].includes('-')) {
    throw new InputError('invalid_option', 'Only one file can be standard input.');
  }
  return readRows(file, { ...flags, labels: undefined, indices: undefined });
}

export interface SetFlags extends Omit<SetSettings, 'space'> {
  readonly space: string;
  readonly removeNodes?: string[];
  readonly encoding?: string;
}

export function addSpaceFlag(command: Command): Command {
  command
    .option(
      '--space <space>',
      'a hierarchy file, wordnet:CLASSES, years:1000-2029, dates:1900-01-01..2029-12-31, numbers:0..1000000:0.01, digits:3, code:python, code:typescript, flat:CLASSES or flat',
      'flat',
    )
    .addOption(classesFlag());
  return addOptions(command, HIERARCHY_OPTIONS);
}

export const removeNodesFlag = (): Option =>
  new Option('--remove-nodes <ids...>', 'inner nodes of the hierarchy that no set may use');

export async function spaceFrom(flags: SetFlags): Promise<Space> {
  return withoutNodes(await readSpace(flags.space, flags), flags.removeNodes);
}

export interface ModelFlags extends RowFlags {
  readonly model: string;
}

export function addModelFlags(command: Command, table: AnyTable = {}): Command {
  command.requiredOption('--model <file>', 'a model from calibrate');
  const scoreType = { ...SET_OPTIONS.scoreType, default: "the model's own" };
  return addRowFlags(command, { ...table, scoreType });
}

export async function modelFrom(flags: ModelFlags): Promise<Model> {
  const json = await readJson(flags.model);
  try {
    const model = Model.fromJSON(json);
    const { scoreType: own } = model.toJSON();
    const given = flags.scoreType ?? own;
    if (given !== own && [given, own].includes('raw')) {
      throw new InputError(
        'invalid_option',
        `It was calibrated on ${own} scores, which cannot be turned into ${given} ones. Leave out --score-type, or calibrate again.`,
      );
    }
    // The same scores in another form, such as logits for probabilities, give the same sets.
    return flags.scoreType
      ? Model.fromJSON({ ...model.toJSON(), scoreType: flags.scoreType })
      : model;
  } catch (error) {
    throw locate(error, flags.model);
  }
}
