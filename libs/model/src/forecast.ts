import { requireNumbers } from '@hedgeset/errors';

/** What a model's answers were like on a sample of its calibration rows. It promises nothing. */
export interface Forecast {
  readonly rows: number;
  /** For a model that abstains. The other figures are then over the answered rows, and absent if there are none. */
  readonly answeredShare?: number;
  /** For an LLM's choice of class: the share of all answers that named none. */
  readonly unmatchedShare?: number;
  readonly meanSize?: number;
  readonly meanKeptFraction?: number;
  readonly anythingShare?: number;
  /** The share of sets that have, beside other nodes, one with under 2.5% of the mass. */
  readonly paddedShare?: number;
  /** On the fifth of the rows that the model is least sure of. */
  readonly hardestCoverage?: number;
  /** The one change most likely to give better answers. */
  readonly advice?: string;
}

const FIGURES = [
  'rows',
  'answeredShare',
  'unmatchedShare',
  'meanSize',
  'meanKeptFraction',
  'anythingShare',
  'paddedShare',
  'hardestCoverage',
];

export function checkForecast(json: Record<string, unknown>): Forecast {
  const names = FIGURES.filter((name) => name === 'rows' || json[name] !== undefined);
  const figures = requireNumbers(
    'forecast',
    names.map((name) => json[name]),
  );
  return {
    ...(Object.fromEntries(names.map((name, i) => [name, figures[i]])) as { rows: number }),
    ...(typeof json.advice === 'string' && { advice: json.advice }),
  };
}
