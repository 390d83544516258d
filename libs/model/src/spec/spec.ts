import type { ErrorRates } from '@hedgeset/walk';
import { requireInteger, requireRate } from '@hedgeset/errors';
import { kindOf, type AnySpace } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { MOST_NODES } from '@hedgeset/solver';
import {
  DEFAULTS,
  LOSS_OPTIONS,
  POPULATION_OPTIONS,
  RULE_OPTIONS,
  SCORE_OPTIONS,
  SPEC_OPTIONS,
  STRATA_OPTIONS,
  type Loss,
  type Population,
  type ScoreModel,
  type SetRule,
  type SpecOptions,
  type Strata,
} from './choices';
import { checkCombinations, type Asked } from './combinations';

type With<Options, Name extends keyof Options> = Options & Required<Pick<Options, Name>>;

/** What a calibration was asked for, with every default filled in that does not depend on its rows. */
export interface Spec {
  readonly scores: With<ScoreModel, 'scoreType' | 'fit'>;
  /** It has a rule or a method. */
  readonly sets: With<SetRule, 'maxNodes' | 'allowEmpty' | 'solver'>;
  readonly loss: Omit<Loss, keyof ErrorRates> & ErrorRates;
  readonly strata: With<Strata, 'pValues'>;
  /** Absent where new rows are drawn like the calibration rows. */
  readonly population?: With<Population, 'shiftMethod'>;
  readonly seed: number;
}

export interface Resolved {
  readonly spec: Spec;
  /** Of options that have no effect. */
  readonly warnings: readonly string[];
}

/** Checks options, alone and together, and fills in their defaults. Without a space, what depends on it is left unchecked. */
export function resolve(asked: Asked, space: AnySpace | undefined): Resolved {
  const kind = space && kindOf(space);
  errorRatesFor(asked);
  if (kind && !kind.solving?.isUncapped)
    requireInteger('maxNodes', asked.maxNodes ?? 1, 1, MOST_NODES);
  const { seed } = settingsOf(SPEC_OPTIONS, asked);
  const warnings = checkCombinations(asked, kind);

  const loss = settingsOf(LOSS_OPTIONS, asked);
  const strata = settingsOf(STRATA_OPTIONS, asked);
  const hasLimit = (loss.maxSize ?? loss.minKept) !== undefined;
  const needsClassScores = strata.pValues || /class|cluster/.test(strata.conditional ?? '');
  const sets = setRuleOf(
    {
      ...asked,
      ...(needsClassScores && { method: asked.method ?? 'lac' }),
      ...(hasLimit && { rule: 'price', allowEmpty: false }),
    },
    kind?.solving?.isUncapped ?? false,
  );
  const spec = {
    scores: settingsOf(SCORE_OPTIONS, asked),
    sets,
    loss: { ...loss, delta: loss.delta ?? (hasLimit ? DEFAULTS.deltaWithLimit : undefined) },
    strata,
    population: asked.target && populationOf(asked),
    seed,
  };
  // As a model file will hold it.
  return { spec: JSON.parse(JSON.stringify(spec)) as Spec, warnings };
}

export function errorRatesFor(given: { epsilon?: unknown; delta?: unknown }): ErrorRates {
  // A null here is more likely a lost value than a wish for the default.
  if (given.epsilon === null) requireRate('epsilon', null);
  const { epsilon, delta } = LOSS_OPTIONS;
  return settingsOf({ epsilon, delta }, given);
}

function setRuleOf(asked: SetRule, isUncapped: boolean): Spec['sets'] {
  const { rule, method, penalty, freeRanks, maxNodes, ...rest } = settingsOf(RULE_OPTIONS, asked);
  const isCapped = !isUncapped && (method === undefined || method.startsWith('nested'));
  return {
    ...(method ? { method } : { rule }),
    ...(method?.endsWith('raps') && { penalty: penalty ?? DEFAULTS.penalty.raps, freeRanks }),
    ...(method === 'saps' && { penalty: penalty ?? DEFAULTS.penalty.saps }),
    maxNodes: maxNodes ?? (isCapped ? DEFAULTS.maxNodes : null),
    ...rest,
  };
}

function populationOf(asked: SpecOptions): Spec['population'] {
  const { shiftMethod, ...rest } = settingsOf(POPULATION_OPTIONS, asked);
  return { ...rest, shiftMethod: shiftMethod ?? (asked.delta ? 'region' : 'robust-wcp') };
}

/** The options that ask for the same again, for rows drawn like its own: any target is left out. */
export function optionsIn({
  scores,
  sets,
  loss,
  strata,
  seed,
}: Spec): SpecOptions & { maxNodes?: number; delta?: number } {
  const maxNodes = sets.maxNodes ?? undefined;
  return { ...scores, priorCorrect: undefined, ...sets, maxNodes, ...loss, ...strata, seed };
}
