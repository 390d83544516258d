import type { Classes } from '@hedgeset/dag';
import { InputError, isRecord, quote } from '@hedgeset/errors';
import { CLASS_WORDS, describeClasses } from './classes/words';
import { CODE } from './code';
import { DIGITS } from './digits';
import type { PredictionSet } from './prediction-set';
import type { Kind, KindDefinition, Words } from './kind';
import { FLAT } from './labels/flat';
import { HIERARCHY } from './labels/hierarchy';
import { YEARS } from './ranges';
import { DATES } from './ranges/dates-kind';
import { NUMBERS } from './ranges/numbers-kind';
import type { AnySpace } from './recipe';
import type { Space } from './spaces';

const DEFINITIONS: KindDefinition[] = [CODE, DATES, NUMBERS, YEARS, DIGITS, FLAT, HIERARCHY];
const opened = new WeakMap<AnySpace, Kind>();
/** These are frozen, so one that comes again is kept, with all that was built for it. */
const checked = new WeakSet<object>();

/** For a kind defined elsewhere. Worker threads know only the kinds listed above. */
export function registerKind(definition: KindDefinition): void {
  DEFINITIONS.unshift(definition);
}

function definitionOf(name: unknown): KindDefinition {
  const definition = DEFINITIONS.find((each) => each.name === name);
  if (definition) return definition;
  throw new InputError('invalid_space', `${quote(name)} is not a kind of space.`);
}

export function kindOf(space: AnySpace): Kind {
  if (!opened.has(space)) opened.set(space, definitionOf(space.kind).open(space));
  return opened.get(space)!;
}

export function classesOf(space: AnySpace): Classes {
  return kindOf(space).classes;
}

/** Checks a space that arrived as JSON. A bare hierarchy file is accepted too. */
export function spaceFromJSON(value: unknown): Space {
  if (!isRecord(value)) {
    throw new InputError(
      'invalid_space',
      `The space is ${quote(value)}; make one with flat(), hierarchy(), digits(), years(), dates(), numbers() or code().`,
    );
  }
  if (checked.has(value)) return value as unknown as Space;
  const space = Object.freeze(definitionOf(value.kind ?? HIERARCHY.name).fromJSON(value));
  checked.add(space);
  return space as Space;
}

/** A space that needs no file: "flat", "digits:3", "code:python" or "years:1000-2029". */
export function namedSpace(text: string): Space | undefined {
  const [, name, argument] = /^(\w+)(?::(.*))?$/s.exec(text) ?? [];
  const written = DEFINITIONS.find((each) => each.name === name)?.text;
  if (written === undefined) return undefined;
  const space = written.read(argument);
  // Where the name alone is a space, what follows it is a file's.
  if (space !== undefined || written.example === name) return space as Space | undefined;
  throw new InputError(
    'invalid_space',
    `The space ${quote(text)} is incomplete; write it like ${written.example}.`,
  );
}

/** A set in words: "dog (118 classes) 71%, wig 22%", or "1979, 1997–2001". */
export function describeSet(set: PredictionSet): string {
  if (set.abstained) return 'not sure';
  if (set.noEvidence)
    return `${describeSet({ ...set, noEvidence: undefined })} (no answer was read)`;
  for (const definition of DEFINITIONS) {
    const words = definition.describe?.(set);
    if (words !== undefined) return words;
  }
  return describeClasses(set);
}

/** How a class or group of a space is shown to people. */
export function displayName(space: AnySpace, id: string): string {
  return kindOf(space).display?.nameOf?.(id) ?? id;
}

export function wordsFor(space: AnySpace): Words {
  return { ...CLASS_WORDS, ...kindOf(space).display?.words };
}
