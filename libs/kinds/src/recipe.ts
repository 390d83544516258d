import type { Rescaling } from '@hedgeset/label-shift';
import type { ScoreType } from '@hedgeset/rows';
import { SCORE_METHODS, type Rule, type ScoreMethod } from '@hedgeset/solver';

export const METHODS = [...SCORE_METHODS, 'climb', 'nested', 'nested-greedy'] as const;
export type MethodName = (typeof METHODS)[number];

export interface Method {
  readonly name: MethodName;
  readonly penalty: number;
  readonly freeRanks: number;
  readonly seed: number;
}

export function isScoreMethod(name: string | undefined): name is ScoreMethod {
  return SCORE_METHODS.includes(name as ScoreMethod);
}

/** Any space, as the code outside its kind's folder sees it. Plain JSON. */
export interface AnySpace {
  readonly kind: string;
}

/**
 * Everything but the threshold that decides a row's set. Plain JSON, so threads can share it.
 * A kind adds the fields that it fits.
 */
export interface Recipe {
  readonly space: AnySpace;
  readonly rule: Rule;
  /** Takes the place of `rule`. */
  readonly method?: Method;
  readonly maxNodes: number | null;
  readonly allowEmpty: boolean;
  readonly scoreType: ScoreType;
  readonly solver: 'auto' | 'highs';
  /** The hierarchy is too tangled for the exact mass rule, so a set is the smallest of the price rule's that reaches the mass. */
  readonly massByPrice?: true;
  /** For p-values: the last step at which each calibration row is covered, sorted; one list, or one a class. */
  readonly rankedSteps?: readonly (readonly number[])[];
  /** Applied to the scores before a set is chosen. */
  readonly rescaling?: Rescaling;
  /** Then each class is made this many times as likely, for a target's mix. */
  readonly mixWeights?: readonly number[];
  readonly abstention?: Abstention;
  /** Every label of a row is true. A set is judged by the share of them that it holds, or by holding all. */
  readonly multiLabel?: 'recall' | 'all';
}

/** Each row gets its best set within a limit, or none. The threshold is then the least confidence that is answered. */
export interface Abstention {
  readonly maxSize?: number;
  /** For code: the least share of a completion that is shown. */
  readonly minKept?: number;
  /** A label that is not in the space is missed whenever its row is answered. */
  readonly outsideLabels?: 'miss';
  /** A set leaves out what adds less probability than this. */
  readonly negligible: number;
  /** Turn an offer's signs into log-odds, after a constant. Without them, its first sign is taken. */
  readonly weights?: readonly number[];
}
