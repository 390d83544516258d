import { kindOf, wordsFor, type Recipe, type Space } from '@hedgeset/kinds';
import {
  FORMAT_VERSION,
  guaranteeFor,
  MASS_BY_PRICE,
  thresholdOf,
  type Forecast,
  type ModelFile,
} from '@hedgeset/model';
import type { Traced, Walked } from '../plans/plan';
import type { Read } from '../read/read';

export function modelFileOf(
  { job, notes, labels, warnings: ofReading }: Read,
  { recipe, setAside }: Traced,
  { step, ...walked }: Walked,
  forecast: Forecast,
  ofOptions: readonly string[],
): ModelFile {
  const threshold = thresholdOf(recipe, step);
  const recorded = { ...recipe, ...walked, ...notes.recorded, ...labels.habit };
  const isAtFirstStep = step === 0 && !walked.conditional;
  return {
    ...recorded,
    space: recipe.space as Space,
    formatVersion: FORMAT_VERSION,
    spec: job.spec,
    threshold,
    guarantee: guaranteeFor(job.plan.rates, recorded),
    rows: notes.rows + setAside.length,
    fitRows: setAside.length + (walked.fitRows ?? 0),
    forecast: { ...forecast, ...notes.check.unmatched.figure },
    warnings: [
      ...ofOptions,
      ...(job.spec.scores.fitShare && setAside.length === 0 ? [NOTHING_FITTED] : []),
      ...ofReading,
      ...notes.warnings(),
      ...walked.warnings,
      ...warningsAbout(recipe, isAtFirstStep, threshold),
    ],
  };
}

const NOTHING_FITTED = '--fit-share has no effect: nothing is fitted on these rows.';

function warningsAbout(
  { space, massByPrice, method, abstention }: Recipe,
  isAtFirstStep: boolean,
  threshold: number,
): string[] {
  return [
    ...(kindOf(space).display?.warnings?.() ?? []),
    massByPrice === true && MASS_BY_PRICE,
    method?.name === 'aps' &&
      'Plain aps can give sets over ten times the size of randomised-aps, which keeps the same promise.',
    method?.name === 'aps' &&
      threshold >= 1 &&
      !isAtFirstStep &&
      'The threshold is 1, so every set will hold every class, even for a row that is certain. Try --method randomised-aps.',
    isAtFirstStep && !abstention && wordsFor(space).allAnything,
  ].filter((warning) => warning !== false);
}
