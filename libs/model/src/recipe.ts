import { InputError, requireInteger } from '@hedgeset/errors';
import {
  flat,
  kindOf,
  METHODS,
  MOST_LISTED_CLASSES,
  spaceFromJSON,
  type AnySpace,
  type MethodName,
  type Recipe,
  type Space,
} from '@hedgeset/kinds';
import {
  choiceOption,
  flagOption,
  integerOption,
  numberOption,
  settingsOf,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { SCORE_TYPES, type ScoreType } from '@hedgeset/rows';
import { MOST_NODES, RULES, SOLVERS, type Rule } from '@hedgeset/solver';

export interface MethodSettings {
  /** A flat method or a structured baseline, in place of a rule. */
  readonly method?: MethodName;
  /** The cost of a rank: 0.01 for RAPS and 0.2 for SAPS by default. */
  readonly penalty?: number;
  /** The ranks that RAPS does not charge for; 1 by default. */
  readonly freeRanks?: number;
  /** For whatever is drawn at random; 0 by default. */
  readonly seed?: number;
}

/** How rows are read and sets are chosen. */
export interface SetSettings extends MethodSettings {
  /** Flat by default, with its classes taken from the rows. */
  readonly space?: Space;
  /** "price" by default. */
  readonly rule?: Rule;
  /** The most nodes in a set: 4 by default, and no cap for a flat space. */
  readonly maxNodes?: number | null;
  readonly allowEmpty?: boolean;
  /** "probabilities" by default. */
  readonly scoreType?: ScoreType;
  /** "highs" forces the integer program where a fast exact solver would do. */
  readonly solver?: 'auto' | 'highs';
}

const DEFAULT_MAX_NODES = 4;
const MOST_PENALTY = 10;

export const SET_OPTIONS = {
  scoreType: withDefault(
    'probabilities',
    choiceOption(SCORE_TYPES, 'what the scores are; a model remembers it'),
  ),
  maxNodes: integerOption(
    1,
    MOST_LISTED_CLASSES,
    `the most nodes in a set; ${DEFAULT_MAX_NODES} by default, and no cap if flat`,
  ),
  rule: withDefault('price', choiceOption(RULES, 'how a set is chosen')),
  method: choiceOption(METHODS, 'a flat method or a baseline, in place of a rule'),
  penalty: numberOption(
    0,
    MOST_PENALTY,
    'the cost of a rank; by default 0.01 for raps and 0.2 for saps',
  ),
  freeRanks: withDefault(
    1,
    integerOption(0, MOST_LISTED_CLASSES, 'the ranks that raps does not charge for'),
  ),
  seed: withDefault(0, integerOption(0, 2 ** 32 - 1, 'for whatever is drawn at random')),
  allowEmpty: withDefault(false, flagOption('let a set be empty')),
  solver: withDefault('auto', choiceOption(SOLVERS, 'highs forces the integer program')),
} satisfies OptionTable<Omit<SetSettings, 'space'>>;

export interface MultiLabelOptions {
  /**
   * Every label in a row's list is true. "recall" promises the share of them that a set holds, and
   * "all" that it holds every one. Without this, a list means that any one of them is right.
   */
  readonly multiLabel?: Recipe['multiLabel'];
}

export const MULTI_LABEL_OPTIONS = {
  multiLabel: choiceOption(
    ['recall', 'all'] as const,
    'every label of a row is true: promise the share that is held, or all',
  ),
} satisfies OptionTable<MultiLabelOptions>;

export function seedOf(options: Pick<SetSettings, 'seed'>): number {
  return settingsOf({ seed: SET_OPTIONS.seed }, options).seed;
}

/** Checks the settings and fills in their defaults. */
export function recipeFor(
  given: Omit<SetSettings, 'space'> & MultiLabelOptions & { readonly space?: AnySpace },
): Recipe {
  const space = spaceFromJSON(given.space ?? flat());
  const { isUncapped, classSpace, order, summary } = kindOf(space);
  const { multiLabel } = settingsOf(MULTI_LABEL_OPTIONS, given);
  if (multiLabel && !order)
    throw new InputError(
      'invalid_option',
      `--multi-label is for flat spaces and hierarchies, not ${summary}.`,
    );
  if (!isUncapped) requireInteger('maxNodes', given.maxNodes ?? 1, 1, MOST_NODES);
  const {
    method: name,
    penalty,
    freeRanks,
    seed,
    maxNodes,
    ...rest
  } = settingsOf(SET_OPTIONS, given);
  if (!/raps|saps/.test(name ?? '') && (given.penalty ?? given.freeRanks) !== undefined)
    throw new InputError('invalid_option', 'Only raps and saps take --penalty and --free-ranks.');
  const takesCap = name === undefined || name.startsWith('nested');
  if (
    name &&
    (!classSpace || given.rule !== undefined || rest.solver === 'highs' || (!takesCap && maxNodes))
  ) {
    throw new InputError(
      'invalid_option',
      `The method ${name} is for classes, and takes no --rule${takesCap ? '' : ', --max-nodes'} or --solver.`,
    );
  }
  return {
    space,
    ...(name && {
      method: { name, penalty: penalty ?? (name === 'saps' ? 0.2 : 0.01), freeRanks, seed },
    }),
    maxNodes: maxNodes ?? (isUncapped || !takesCap ? null : DEFAULT_MAX_NODES),
    ...rest,
    ...(multiLabel && { multiLabel }),
  };
}
