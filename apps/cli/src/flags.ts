import { InvalidArgumentError, Option, type Command } from 'commander';
import { Model, readRows, readSpace, type ReadOptions, type Space } from '@hedgeset/core';
import { InputError, locate } from '@hedgeset/errors';
import { COLUMN_ORDERS, readJson, type RowFile } from '@hedgeset/formats';
import { METHODS, withoutNodes } from '@hedgeset/kinds';
import { LABEL_KINDS, type SetSettings } from '@hedgeset/model';
import { SCORE_TYPES } from '@hedgeset/rows';
import { RULES, SOLVERS } from '@hedgeset/solver';
import type { LabelOptions } from '@hedgeset/stages';

export function toNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError('Give a number.');
  }
  return Number(text);
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export interface RowFlags extends ReadOptions, LabelOptions {
  readonly scores: string;
  readonly labels?: string;
  readonly scoreType?: SetSettings['scoreType'];
  readonly threads?: number;
  readonly json?: boolean;
  readonly csv?: boolean;
}

export const encodingFlag = (): Option =>
  new Option(
    '--encoding <name>',
    'the code page of text that is not Unicode, such as windows-1252',
  );

export const classesFlag = (): Option =>
  new Option('--classes <file>', 'the classes in column order, for a space that has no order');

export function addRowFlags(command: Command): Command {
  command.requiredOption('--scores <file>', 'rows of scores; "-" is standard input');
  return addReadingFlags(command).option(
    '--threads <count>',
    'worker threads (default: as many as help)',
    toNumber,
  );
}

export function addReadingFlags(command: Command): Command {
  return command
    .addOption(
      choice('--score-type <type>', 'what the scores are; a model remembers it', SCORE_TYPES),
    )
    .option('--indices <file>', "for top-k scores: each score's column position")
    .option('--array <name>', 'the array of an .npz file that holds the scores')
    .option('--sheet <name>', 'the sheet of a workbook to read')
    .addOption(encodingFlag())
    .option('--header', "a table's first row names its columns")
    .option('--no-header', "a table's first row is data")
    .addOption(
      choice('--column-order <order>', "how a table's columns match the classes", COLUMN_ORDERS),
    )
    .option('--json', 'print JSON');
}

export function addLabelFlags(command: Command): Command {
  return command
    .option('--labels <file>', 'one label a row, if the rows have none')
    .addOption(choice('--label-kind <kind>', 'how labels name the classes', LABEL_KINDS));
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

export interface SetFlags extends Omit<SetSettings, 'space'> {
  readonly space: string;
  readonly removeNodes?: string[];
  readonly encoding?: string;
}

export function addSpaceFlag(command: Command): Command {
  return command
    .option(
      '--space <space>',
      'a hierarchy file, wordnet:CLASSES, years:1000-2029, digits:3, code:python, code:typescript, flat:CLASSES or flat',
      'flat',
    )
    .addOption(classesFlag());
}

export function addSetFlags(command: Command): Command {
  return addSpaceFlag(command)
    .option('--remove-nodes <ids...>', 'inner nodes of the hierarchy that no set may use')
    .option('--max-nodes <count>', 'the most nodes in a set (default: 4; no cap if flat)', toNumber)
    .addOption(choice('--rule <rule>', 'how a set is chosen (default: price)', RULES))
    .addOption(
      choice('--method <method>', 'a flat method or a baseline, in place of a rule', METHODS),
    )
    .option(
      '--penalty <cost>',
      'the cost of a rank (default: 0.01 for raps, 0.2 for saps)',
      toNumber,
    )
    .option(
      '--free-ranks <count>',
      'the ranks that raps does not charge for (default: 1)',
      toNumber,
    )
    .option('--seed <number>', 'for whatever is drawn at random (default: 0)', toNumber)
    .option('--allow-empty', 'let a set be empty')
    .addOption(
      choice('--solver <solver>', 'highs forces the integer program (default: auto)', SOLVERS),
    );
}

export async function spaceFrom(flags: SetFlags): Promise<Space> {
  return withoutNodes(await readSpace(flags.space, flags), flags.removeNodes);
}

export interface ModelFlags extends RowFlags {
  readonly model: string;
}

export function addModelFlag(command: Command): Command {
  return command.requiredOption('--model <file>', 'a model from calibrate');
}

export async function modelFrom(flags: ModelFlags): Promise<Model> {
  const json = await readJson(flags.model);
  try {
    const model = Model.fromJSON(json);
    // The same scores in another form, such as logits for probabilities, give the same sets.
    return flags.scoreType
      ? Model.fromJSON({ ...model.toJSON(), scoreType: flags.scoreType })
      : model;
  } catch (error) {
    throw locate(error, flags.model);
  }
}
