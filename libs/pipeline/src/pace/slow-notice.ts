import type { Recipe } from '@hedgeset/kinds';

/** What is slow, how long it will take, and what helps. */
export interface SlowNotice {
  readonly stage: StageName;
  /** Of this stage, at its speed so far; null while that cannot be told. */
  readonly secondsLeft: number | null;
  /** Both of those in words. */
  readonly message: string;
  readonly advice: string;
}

const STAGES = {
  reading: 'Reading the rows',
  fitting: 'Fitting the scores',
  trying: 'Trying whether the fit gives smaller sets',
  tracing: "Tracing the rows' sets",
  forecasting: 'Forecasting the sets',
  advising: 'Trying a setting to advise',
  comparing: 'Comparing the settings',
  evaluating: 'Evaluating',
  predicting: 'Choosing sets',
  solving: 'Choosing sets',
  estimating: 'Estimating the class mix',
};
export type StageName = keyof typeof STAGES;

const QUICKER: Partial<Record<StageName, string>> = {
  reading: "a .npy file, or only each row's best few scores",
  fitting: 'a lower --fit-share or, unless the scores are raw, --fit none',
  trying: '--fit none',
  estimating: '--scaling none, --method bbse, or fewer rows',
};

export function noticeOf(
  stage: StageName,
  secondsLeft: number | null,
  state: string,
  recipe?: Recipe,
): SlowNotice {
  const left = secondsLeft === null ? '' : `, about ${duration(secondsLeft)} left`;
  return {
    stage,
    secondsLeft,
    message: `${STAGES[stage]}: ${state}${left}.`,
    advice: `It is quicker with ${QUICKER[stage] ?? forRows(stage, recipe)}.`,
  };
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

function forRows(stage: StageName, recipe?: Recipe): string {
  const setting = recipe && quickerSetting(recipe);
  if (stage === 'comparing')
    return `fewer values of --rule and --max-nodes${recipe?.method?.name === 'nested' ? ', above all without nested' : ''}`;
  if (setting === undefined) return "fewer rows, or only each row's best few scores";
  const isSettled = stage === 'predicting' || stage === 'evaluating';
  return isSettled ? `a model calibrated with ${setting}` : setting;
}

function quickerSetting({ solver, method, rule, maxNodes }: Recipe): string | undefined {
  if (solver === 'highs') return '--solver auto';
  if (method?.name.startsWith('nested')) return '--rule price in place of --method';
  if (method || maxNodes === null) return undefined;
  if (rule === 'mass') return '--rule price';
  return maxNodes > 1 ? 'a lower --max-nodes' : undefined;
}
