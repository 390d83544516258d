import { kindOf, type Abstention } from '@hedgeset/kinds';
import { percent, type Forecast, type ModelFile } from '@hedgeset/model';

const rounded = (share: number): string => percent(Number(share.toFixed(3)));
/** `toLocaleString` takes over 10 ms to load its locale. */
const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** What was fitted, the limit, and what the answers will be like, by topic. */
export function notesOn(file: ModelFile): [topic: string, words: string][] {
  const { abstention, forecast, shift } = file;
  const notes = {
    Fitted: fittedIn(file).join('; '),
    Limit: abstention && limitIn(abstention),
    Forecast:
      forecast &&
      `${figuresIn(forecast).join('; ')} (on ${withCommas(forecast.rows)} ${shift ? 'source rows, so the target may differ' : 'calibration rows'})`,
    Advice: forecast?.advice,
  };
  return Object.entries(notes).filter((note): note is [string, string] => Boolean(note[1]));
}

/** How a row's set is decided, such as "price rule, threshold 0.2". */
export function ruleIn({ method, rule, threshold, conditional, abstention }: ModelFile): string {
  if (abstention)
    return `each row's best set, from ${conditional ? 'a confidence for each group' : `confidence ${threshold}`}`;
  const bands = conditional?.cuts && conditional.thresholds.length;
  const each = bands ? `band of difficulty (${bands})` : conditional?.by;
  return `${method?.name ?? `${rule} rule`}, ${each ? `a threshold for each ${each}` : `threshold ${threshold}`}`;
}

function fittedIn(file: ModelFile): string[] {
  return [
    kindOf(file.space).fitting?.describe?.(file),
    file.rescaling && 'a rescaling of the scores',
    file.mixWeights?.some((weight) => weight !== 1) && "a correction for the target's class mix",
    file.abstention?.weights && 'how sure each answer is',
  ].filter((words) => typeof words === 'string');
}

function limitIn({ maxSize, minKept }: Abstention): string {
  const limits = [
    maxSize !== undefined && `a set of size at most ${maxSize}`,
    minKept !== undefined && `at least ${percent(minKept)} of the code kept`,
  ];
  return `${limits.filter(Boolean).join(' with ')}, or else "not sure"`;
}

function figuresIn(forecast: Forecast): string[] {
  const { answeredShare, meanSize, meanKeptFraction, anythingShare, hardestCoverage } = forecast;
  return [
    answeredShare !== undefined && `${rounded(answeredShare)} of rows answered`,
    meanKeptFraction === undefined
      ? meanSize !== undefined && `mean size ${Number(meanSize.toFixed(2))}`
      : `${rounded(meanKeptFraction)} of the code kept`,
    anythingShare !== undefined && `${rounded(anythingShare)} "anything"`,
    hardestCoverage !== undefined && `${rounded(hardestCoverage)} coverage on the hardest fifth`,
    forecast.unmatchedShare !== undefined &&
      `${rounded(forecast.unmatchedShare)} of the answers matched no class`,
  ].filter((words) => words !== false);
}
