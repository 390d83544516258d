import type { Bid, MissedSpans } from '@hedgeset/walk';
import type { NodeIdentity } from '@hedgeset/dag';
import type { Example, Input } from './example';
import type { Recipe } from './recipe';

export interface SetNode extends NodeIdentity {
  /** The number of classes that the node covers; for a hole, of syntax nodes. */
  readonly size: number;
  /** The model's probability for them; for a hole, its share of the completion's cost. */
  readonly mass: number;
  /** With `detail`, on a hierarchy: the names from a root down to the node's own. "Anything" has none. */
  readonly path?: string[];
  /** With `detail`, on a hierarchy: its three likeliest classes, likeliest first. */
  readonly top?: SetNode[];
}

/** What the sets of every kind have. A class below several of its nodes counts once in `size` and `mass`. */
export interface AnySet {
  /** The row's id, else its position from 0. */
  readonly id: string | number;
  /** Heaviest first; holes are in the order of the text. */
  readonly nodes: SetNode[];
  readonly size: number;
  readonly mass: number;
  /** For a model calibrated with `pValues`: each class's conformal p-value, in column order. */
  readonly pValues?: number[];
  /** From a model with a size limit: it is not sure enough to answer, and there are no nodes. */
  readonly abstained?: true;
  /** No answer could be read in the row, so the set says nothing of this row in particular. */
  readonly noEvidence?: true;
  /** With `detail`: the likeliest single answer, which has no guarantee. Not for code, or a row with no evidence. */
  readonly best?: SetNode;
  /** With `detail`: the set that an abstention withheld, if any was within the limit. It has no guarantee. */
  readonly suggestion?: AnySet;
}

export interface Measure {
  readonly abstained?: true;
  readonly covered: boolean;
  /** What the row adds to the coverage, where that is a share. See `creditOf`. */
  readonly credit?: number;
  /** With several true labels: the share of them that is held, and how many of the set's classes are true. */
  readonly recall?: number;
  readonly right?: number;
  /** With several true labels: every column of the set. */
  readonly chosen?: readonly number[];
  readonly size: number;
  /** How many nodes, or holes, the set has. */
  readonly nodeCount: number;
  /** Beside another, one of its nodes is too unlikely to be worth reading. */
  readonly isPadded?: boolean;
  readonly keptFraction?: number;
}

export interface Outcome extends Measure {
  readonly isAnything: boolean;
  /** The columns that count as right, and those of them that the set holds. */
  readonly labels: readonly number[];
  readonly held: readonly number[];
  readonly unsettled?: Example['unsettled'];
  readonly group?: string;
}

/** A row's best set within the recipe's limit, for a model that may abstain. */
export interface Offer {
  /** What tells whether the set is right. The first is the log-odds of that, by the scores alone. */
  readonly signs: readonly number[];
  answer(detail?: boolean): AnySet;
  assess(example: Example): Outcome;
}

/** For a flat method, a list gives each class its own step. */
export type Step = number | readonly number[];

/** The work done for one row, the same in calibration and prediction and on every thread. */
export interface Engine {
  /** With `massByPrice` saying what is really used. */
  readonly recipe: Recipe;
  readonly isCalibrated: boolean;
  answer(input: Input, step: Step, detail?: boolean): AnySet;
  /** The `best` of a row's detail, without choosing a set. */
  bestGuess?(input: Input): SetNode | undefined;
  assess(example: Example, step: Step): Outcome;
  /** At each of several steps, in rising order. */
  measureAt(example: Example, steps: readonly number[]): Measure[];
  /** It need not be right before the step `from`. */
  missedSpans(example: Example, from?: Step): MissedSpans;
  /** Nothing if no set is within the limit. Without this method, the kind cannot abstain. */
  offer?(input: Input): Offer | undefined;
  /** Only of an engine that abstains. */
  bid?(example: Example): Bid | undefined;
}

/** Finite even for 0 and 1. */
export function logOdds(chance: number): number {
  return Math.log((chance + 1e-14) / (Math.max(0, 1 - chance) + 1e-14));
}

/** The promised quantity for one row, from 0 to 1. */
export function creditOf({ covered, credit }: Measure): number {
  return credit ?? Number(covered);
}
