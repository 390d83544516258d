// The one table of which choices do not combine, and why. Whatever is not listed does.
import { InputError } from '@hedgeset/errors';
import { isScoreMethod, type Kind } from '@hedgeset/kinds';
import type { SpecOptions } from './choices';

export interface Asked extends SpecOptions {
  /** Unlabelled rows, or only a monitor's counts of them. */
  readonly target?: 'rows' | 'counts';
  /** Sets are wanted at a given threshold, with no labelled rows. */
  readonly isUncalibrated?: boolean;
}

/** Gives its name, as the command writes it, if it is asked for. Without a kind, nothing is known of the space. */
type Trait = (asked: Asked, kind: Kind | undefined) => string | false;

interface Clash {
  readonly of: readonly [Trait, Trait];
  /** Otherwise the first has no effect, which is only a warning. */
  readonly isRefused: boolean;
  words(first: string, second: string): string;
}

const flagOf = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Any of these options, whatever its value. */
const given =
  (...options: (keyof Asked)[]): Trait =>
  (asked) => {
    const option = options.find((name) => (asked[name] ?? false) !== false);
    return option !== undefined && flagOf(option);
  };

/** An option whose value matches. */
const set =
  (option: keyof Asked, value: RegExp): Trait =>
  (asked) =>
    typeof asked[option] === 'string' &&
    value.test(asked[option]) &&
    `${flagOf(option)} ${asked[option]}`;

const either =
  (...traits: Trait[]): Trait =>
  (asked, kind) =>
    traits.map((trait) => trait(asked, kind)).find(Boolean) ?? false;

const without =
  (trait: Trait, name: string): Trait =>
  (asked, kind) =>
    !trait(asked, kind) && name;

const spaceWithout =
  (has: (kind: Kind) => unknown): Trait =>
  (_, kind) =>
    kind !== undefined && !has(kind) && kind.summary;

const spaceNotReading = (option: string): Trait =>
  spaceWithout((kind) => kind.options?.includes(option));

const refuse = (first: Trait, second: Trait, why: string): Clash => ({
  of: [first, second],
  isRefused: true,
  words: (a, b) => `${a} cannot be combined with ${b}: ${why}.`,
});

const needs = (first: Trait, lack: Trait, words: Clash['words']): Clash => ({
  of: [first, lack],
  isRefused: true,
  words,
});

const ignore = (first: Trait, second: Trait, why: string): Clash => ({
  of: [first, second],
  isRefused: false,
  words: (a, b) => `${a} has no effect with ${b}: ${why}.`,
});

const target = given('target');
const limit = given('maxSize', 'minKept');
const method = set('method', /./);
const multiLabel = set('multiLabel', /./);
const outsideLabels = set('outsideLabels', /miss/);
const pValues = given('pValues');
const byClass = either(set('conditional', /class|cluster/), pValues);
const raw = set('scoreType', /raw/);
const noClasses = spaceWithout((kind) => kind.classSpace);
const uncappedMethod = set('method', /^(?!nested)/);
const structuredMethod: Trait = (asked, kind) =>
  !isScoreMethod(asked.method) && method(asked, kind);

const NO_PROOF = 'no proof covers both. Leave out one of them';
const LISTS_CLASSES =
  'thresholds by class and p-values are for sets that list classes. Give a flat --method, such as lac, the default';

const CLASHES: readonly Clash[] = [
  refuse(
    multiLabel,
    target,
    'label shift has no meaning where several labels are true. Leave out one of them',
  ),
  refuse(
    multiLabel,
    byClass,
    'thresholds by class and p-values need one label a row. Leave out one of them',
  ),
  refuse(target, either(limit, pValues), NO_PROOF),
  refuse(
    target,
    given('conditional'),
    `${NO_PROOF}; --conditional class alone holds for any class mix`,
  ),
  refuse(limit, either(byClass, set('multiLabel', /recall/)), NO_PROOF),
  refuse(
    limit,
    set('conditional', /difficulty/),
    'a limit answers only the surest rows, and no proof can show a rate for bands that it leaves out',
  ),
  needs(
    limit,
    method,
    (_, b) => `A size limit chooses each row's best set itself; leave out ${b}.`,
  ),
  needs(
    outsideLabels,
    noClasses,
    (a, space) => `${a} is for classes, and the space ${space} has no classes. Leave it out.`,
  ),
  needs(
    outsideLabels,
    without(given('maxSize'), '--max-size'),
    (a, b) => `${a} needs ${b}: no set holds such a label, so only "not sure" avoids the miss.`,
  ),
  refuse(
    outsideLabels,
    multiLabel,
    'where several labels are true, a row of no class has an empty list, and counts as covered. Leave out one of them',
  ),
  refuse(pValues, set('conditional', /^(?!class)/), 'p-values are overall or by class'),
  refuse(byClass, either(structuredMethod, given('rule', 'maxNodes')), LISTS_CLASSES),
  refuse(
    method,
    either(given('rule'), set('solver', /highs/)),
    'a method takes no --rule or --solver',
  ),
  refuse(uncappedMethod, given('maxNodes'), 'only rules and the nested methods have a cap'),
  needs(
    given('penalty', 'freeRanks'),
    without(set('method', /raps|saps/), 'raps or saps'),
    () => 'Only raps and saps take --penalty and --free-ranks.',
  ),
  needs(
    given('shiftMethod', 'intervals', 'shiftGroups'),
    without(target, '--target'),
    () => 'Calibrating under label shift needs rows from the target; give --target.',
  ),
  needs(
    given('priorCorrect'),
    without(either(set('target', /rows/), set('shiftMethod', /^wcp/)), '--target'),
    () => 'Correcting the scores for a class mix needs rows from it; give --target.',
  ),
  needs(
    set('shiftMethod', /^(?!.*wcp)/),
    without(given('delta'), '--delta'),
    (a) => `${a} needs --delta; without one, use robust-wcp.`,
  ),

  needs(
    either(method, byClass, set('rule', /readable/), set('scaling', /^(?!none)/), target),
    noClasses,
    (a, space) => `${a} is for classes, and the space ${space} has no classes. Leave it out.`,
  ),
  needs(
    given('multiLabel'),
    spaceWithout((kind) => kind.order),
    (a, space) => `${a} is for flat spaces and hierarchies, not ${space}.`,
  ),
  refuse(
    raw,
    set('fit', /none/),
    'raw scores mean nothing until they are fitted. Leave out --fit, or give --score-type logits',
  ),
  needs(
    raw,
    spaceWithout((kind) => kind.order),
    (a, space) => `${a} is for flat spaces and hierarchies, not ${space}.`,
  ),
  needs(
    raw,
    (asked) => asked.isUncalibrated === true && 'solve',
    (a, b) =>
      `${a} needs labelled rows to fit the scores on, and ${b} has none. Use calibrate, or give --score-type logits.`,
  ),
  needs(given('minKept'), spaceNotReading('minKept'), (a) => `${a} is for code; give --max-size.`),
  ...(['dateOrder', 'decimalMark'] as const).map((option) =>
    needs(given(option), spaceNotReading(option), (a, space) => `${a} does not apply to ${space}.`),
  ),

  ignore(
    either(set('rule', /^(?!price)/), given('allowEmpty')),
    limit,
    'each row gets its best set within the limit, or "not sure"',
  ),
  ignore(
    given('allowEmpty'),
    either(set('method', /climb|nested/), set('rule', /readable/)),
    'its sets are never empty',
  ),
  ignore(given('freeRanks'), set('method', /saps/), 'it charges for every rank past the first'),
  ignore(given('intervals'), set('shiftMethod', /^(?:wcp|ps-r)/), 'it bounds no weights'),
  ignore(given('cost'), spaceNotReading('cost'), 'it is for code'),
  ignore(set('scoreType', /^(?!probabilities)/), noClasses, 'its rows have no class scores'),
];

function clashesIn(asked: Asked, kind: Kind | undefined, areRefused: boolean): string[] {
  return CLASHES.filter(({ isRefused }) => isRefused === areRefused).flatMap((clash) => {
    const [first, second] = clash.of.map((trait) => trait(asked, kind));
    return first && second ? clash.words(first, second) : [];
  });
}

/** Why these options cannot be calibrated together; nothing if they can. */
export function refusalOf(asked: Asked, kind?: Kind): string | undefined {
  return clashesIn(asked, kind, true)[0];
}

/** Refuses options that do not combine, and gives a warning for each that has no effect. */
export function checkCombinations(asked: Asked, kind?: Kind): string[] {
  const refusal = refusalOf(asked, kind);
  if (refusal) throw new InputError('invalid_option', refusal);
  return clashesIn(asked, kind, false);
}
