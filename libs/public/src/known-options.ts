import { COMPARE_OPTIONS } from '@hedgeset/evaluation';
import { HIERARCHY_OPTIONS, READ_OPTIONS } from '@hedgeset/formats';
import { NOTATION_OPTIONS } from '@hedgeset/kinds';
import { warningsOfUnknownKeys, type OtherNames } from '@hedgeset/options';
import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import {
  CALIBRATE_OPTIONS,
  ESTIMATE_OPTIONS,
  INTERVALS_OPTIONS,
  PREDICT_OPTIONS,
  SIMULATE_OPTIONS,
  SOLVE_OPTIONS,
  SOURCE_OPTIONS,
} from './option-tables';

const namesIn = (...tables: object[]): string[] => tables.flatMap((table) => Object.keys(table));

const RUNNING = ['threads', 'onProgress', 'onSlow', 'signal'];
const SOURCE = ['space', 'rows', ...namesIn(SOURCE_OPTIONS, NOTATION_OPTIONS)];
const TARGET = ['target', 'ensemble', 'targetEnsemble'];

/** Every key that each public function reads. */
const KNOWN = {
  calibrate: [
    'space',
    'rows',
    'target',
    'trafficCounts',
    ...RUNNING,
    ...namesIn(CALIBRATE_OPTIONS),
  ],
  compare: [
    ...['space', 'rows', 'scoreType', 'cost', 'fitShare', ...RUNNING],
    ...namesIn(COMPARE_OPTIONS, LABEL_OPTIONS, NOTATION_OPTIONS),
  ],
  solve: ['space', 'rows', 'onWarning', ...RUNNING, ...namesIn(SOLVE_OPTIONS)],
  predictAll: ['onWarning', ...RUNNING, ...namesIn(PREDICT_OPTIONS)],
  evaluate: ['examples', ...RUNNING, ...namesIn(LABEL_OPTIONS)],
  estimateShift: ['onProgress', 'onSlow', ...SOURCE, ...TARGET, ...namesIn(ESTIMATE_OPTIONS)],
  shiftIntervals: [...SOURCE, ...TARGET, ...namesIn(INTERVALS_OPTIONS)],
  simulateShift: ['protocol', ...SOURCE, ...namesIn(SIMULATE_OPTIONS)],
  readRows: ['labels', 'indices', ...namesIn(READ_OPTIONS)],
  readSpace: ['classes', 'encoding', ...namesIn(HIERARCHY_OPTIONS)],
};
type Caller = keyof typeof KNOWN;

const OTHER_NAMES: Partial<Record<Caller, OtherNames>> = {
  calibrate: [
    [
      /^(?:alpha|eps|errorRate|coverage|confidence(?:_?level)?)$/i,
      'Give epsilon, the allowed miss rate.',
    ],
    [/^m$/, 'Give maxNodes.'],
    [/^labels$/, 'Give each row a label, or give labels to readRows.'],
    [/^classes$/, 'Give classes to readSpace, or give the space flat(classes).'],
    [/^removeNodes$/, 'Give the space removeInnerNodes(space, ids).'],
  ],
};

/** Refuses a near miss of one of a function's options, and gives a warning for any other unknown key. */
export function checkKeys(caller: Caller, given: object): string[] {
  return warningsOfUnknownKeys(caller, given, KNOWN[caller], OTHER_NAMES[caller]);
}

/** The same, for a function whose result has no place for warnings. */
export function reportKeys(caller: Caller, given: object): void {
  const { onWarning } = given as { onWarning?: (warning: string) => void };
  for (const warning of checkKeys(caller, given)) {
    if (onWarning) onWarning(warning);
    else process.emitWarning(warning, 'HedgesetWarning');
  }
}

export function withWarnings<Result extends { warnings?: readonly string[] }>(
  result: Result,
  warnings: readonly string[],
): Result {
  if (warnings.length === 0) return result;
  return { ...result, warnings: [...warnings, ...(result.warnings ?? [])] };
}

/** Those of a command's flags, or a request's fields, that are meant for one function. */
export function optionsOf<Given extends object>(caller: Caller, given: Given): Given {
  const own = Object.entries(given).filter(([key]) => KNOWN[caller].includes(key));
  return Object.fromEntries(own) as Given;
}
