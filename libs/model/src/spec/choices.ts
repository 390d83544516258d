// The five choices that make a calibration, each as the options that a caller gives and as their table.
import { CONDITIONS, SHIFT_METHODS, type Condition, type ShiftMethod } from '@hedgeset/walk';
import {
  KIND_OPTIONS,
  METHODS,
  MOST_LISTED_CLASSES,
  type Cut,
  type FitChoice,
  type KindOptions,
  type MethodName,
  type Recipe,
} from '@hedgeset/kinds';
import {
  INTERVAL_METHODS,
  SCALINGS,
  type IntervalMethod,
  type Scaling,
} from '@hedgeset/label-shift';
import {
  choiceOption,
  customOption,
  flagOption,
  integerOption,
  numberOption,
  rateOption,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { SCORE_TYPES, type ScoreType } from '@hedgeset/rows';
import { RULES, SOLVERS, type Rule } from '@hedgeset/solver';

export const DEFAULTS = { maxNodes: 4, deltaWithLimit: 0.05, penalty: { raps: 0.01, saps: 0.2 } };

/** How a row's evidence becomes probabilities. */
export interface ScoreModel extends FitChoice, KindOptions {
  /** "probabilities" by default. */
  readonly scoreType?: ScoreType;
  /** Scales the scores before sets are chosen. */
  readonly scaling?: Scaling;
  /**
   * Corrects the scores for the target's class mix before sets are chosen. On by default for `region`,
   * `robust-wcp` and `wcp` between classes, given enough rows; with groups it can make sets larger.
   */
  readonly priorCorrect?: boolean;
  /** The share of the rows set aside for fitting, which the threshold never sees. */
  readonly fitShare?: number;
}

export const SCORE_OPTIONS = {
  scoreType: withDefault(
    'probabilities',
    choiceOption(SCORE_TYPES, 'what the scores are; a model remembers it'),
  ),
  fit: withDefault(
    'auto',
    choiceOption(['auto', 'none'] as const, 'none takes class scores as they are given'),
  ),
  scaling: choiceOption(SCALINGS, 'scale the scores before sets are chosen'),
  priorCorrect: flagOption("correct the scores for the target's class mix before sets are chosen"),
  fitShare: rateOption('the share of rows set aside for whatever is fitted'),
  ...KIND_OPTIONS,
} satisfies OptionTable<ScoreModel>;

/** How probabilities and a threshold give a set. */
export interface SetRule {
  /** "price" by default. */
  readonly rule?: Rule;
  /** A flat method or a structured baseline, in place of a rule. */
  readonly method?: MethodName;
  /** The cost of a rank: 0.01 for RAPS and 0.2 for SAPS by default. */
  readonly penalty?: number;
  /** The ranks that RAPS does not charge for; 1 by default. */
  readonly freeRanks?: number;
  /** The most nodes in a set: 4 by default, and no cap for a flat space. */
  readonly maxNodes?: number | null;
  readonly allowEmpty?: boolean;
  /** "highs" forces the integer program where a fast exact solver would do. */
  readonly solver?: 'auto' | 'highs';
}

export const RULE_OPTIONS = {
  maxNodes: integerOption(
    1,
    MOST_LISTED_CLASSES,
    `the most nodes in a set; ${DEFAULTS.maxNodes} by default, and no cap if flat`,
  ),
  rule: withDefault('price', choiceOption(RULES, 'how a set is chosen')),
  method: choiceOption(METHODS, 'a flat method or a baseline, in place of a rule'),
  penalty: numberOption(
    0,
    10,
    `the cost of a rank; by default ${DEFAULTS.penalty.raps} for raps and ${DEFAULTS.penalty.saps} for saps`,
  ),
  freeRanks: withDefault(
    1,
    integerOption(0, MOST_LISTED_CLASSES, 'the ranks that raps does not charge for'),
  ),
  allowEmpty: withDefault(false, flagOption('let a set be empty')),
  solver: withDefault('auto', choiceOption(SOLVERS, 'highs forces the integer program')),
} satisfies OptionTable<SetRule>;

/** What counts as a miss, and how many are allowed. */
export interface Loss {
  /** The allowed miss rate; 0.1 by default. */
  readonly epsilon?: number;
  /** Makes the guarantee PAC: the chance that the miss rate is above `epsilon` after all. */
  readonly delta?: number | null;
  /**
   * Every label in a row's list is true. "recall" promises the share of them that a set holds, and
   * "all" that it holds every one. Without this, a list means that any one of them is right.
   */
  readonly multiLabel?: Recipe['multiLabel'];
  /** Answers with a set of at most this size, or abstains. The promise is then about the answered rows. */
  readonly maxSize?: number;
  /** The same for code: shows at least this share of a completion, or abstains. */
  readonly minKept?: number;
  /** With `maxSize`, "miss" counts a label that is not in the space as missed whenever its row is answered. By default it is refused. */
  readonly outsideLabels?: 'refuse' | 'miss';
}

export const LOSS_OPTIONS = {
  epsilon: withDefault(0.1, rateOption('the allowed miss rate')),
  delta: rateOption('makes the guarantee PAC: the chance that it fails'),
  multiLabel: choiceOption(
    ['recall', 'all'] as const,
    'every label of a row is true: promise the share that is held, or all',
  ),
  maxSize: integerOption(
    1,
    Number.MAX_SAFE_INTEGER,
    `answer with a set of at most this size, or abstain; delta is then ${DEFAULTS.deltaWithLimit} by default`,
  ),
  minKept: numberOption(0, 1, 'for code: show at least this share of a completion, or abstain'),
  outsideLabels: choiceOption(
    ['refuse', 'miss'] as const,
    'with --max-size, miss counts a label that is not in the space against any answer',
  ),
} satisfies OptionTable<Loss>;

/** The parts of the rows within each of which the promise holds. */
export interface Strata {
  /** Makes the guarantee hold within each class, each cluster of similar classes, each row's `group`, or each band of the model's sureness. */
  readonly conditional?: Condition;
  /** Keeps the calibration scores in the model, so that each answer has a conformal p-value for every class. */
  readonly pValues?: boolean;
}

export const STRATA_OPTIONS = {
  conditional: choiceOption(CONDITIONS, 'make the guarantee hold within each of these'),
  pValues: withDefault(false, flagOption('give each answer a conformal p-value for every class')),
} satisfies OptionTable<Strata>;

/** How the promise is carried over to a target with another class mix. */
export interface Population {
  /** "region" if `delta` is given, else "robust-wcp". */
  readonly shiftMethod?: ShiftMethod;
  /** How the weights are bounded; "lp" by default. */
  readonly intervals?: IntervalMethod;
  /** Shift between the groups of this cut, and not between classes. */
  readonly shiftGroups?: Cut;
}

export const POPULATION_OPTIONS = {
  shiftMethod: choiceOption(
    SHIFT_METHODS,
    'the test under label shift; by default region with a delta, else robust-wcp. wcp takes any number of classes, with no guarantee',
  ),
  intervals: withDefault('lp', choiceOption(INTERVAL_METHODS, 'how the weights are bounded')),
  // Only the space can tell whether a cut fits it.
  shiftGroups: customOption(
    'cut',
    'shift between groups of classes: depth:N, size:N, or node ids',
    (_, cut) => cut as Cut,
  ),
} satisfies OptionTable<Population>;

export interface SpecOptions extends ScoreModel, SetRule, Loss, Strata, Population {
  /** For whatever is drawn at random; 0 by default. */
  readonly seed?: number;
}

export const SPEC_OPTIONS = {
  ...LOSS_OPTIONS,
  ...RULE_OPTIONS,
  ...SCORE_OPTIONS,
  ...STRATA_OPTIONS,
  ...POPULATION_OPTIONS,
  seed: withDefault(0, integerOption(0, 2 ** 32 - 1, 'for whatever is drawn at random')),
} satisfies OptionTable<SpecOptions>;
