import { InputError } from '@hedgeset/errors';
import type { LimitOptions, MultiLabelOptions } from '@hedgeset/model';
import type { ConditionalOptions } from '@hedgeset/stages';
import type { ShiftOptions } from './shift/shift-plan';

/** Each of these changes what is promised, and no proof covers two of them at once. */
export function refuseUnprovenCombinations(
  options: ShiftOptions & ConditionalOptions & LimitOptions & MultiLabelOptions,
): void {
  const isGiven = (value: unknown): boolean => (value ?? false) !== false;
  const asked = [
    isGiven(options.target ?? options.trafficCounts) && '--target',
    isGiven(options.maxSize) ? '--max-size' : isGiven(options.minKept) && '--min-kept',
    isGiven(options.conditional) ? '--conditional' : isGiven(options.pValues) && '--p-values',
  ].filter((flag) => flag !== false);
  if (options.multiLabel) refuseWithSeveralLabels(options, asked);
  if (asked.length < 2) return;
  const hint =
    asked.join() === '--target,--conditional'
      ? '; --conditional class alone holds for any class mix'
      : '';
  throw new InputError(
    'invalid_option',
    `${asked[0]} cannot be combined with ${asked[1]}: no proof covers both. Leave out one of them${hint}.`,
  );
}

function refuseWithSeveralLabels(
  { multiLabel, conditional, pValues }: ConditionalOptions & MultiLabelOptions,
  asked: readonly string[],
): void {
  const fault = asked.includes('--target')
    ? '--target: label shift has no meaning where several labels are true'
    : (pValues || conditional === 'class' || conditional === 'cluster') &&
      'thresholds by class or p-values, which need one label a row';
  if (fault)
    throw new InputError(
      'invalid_option',
      `--multi-label ${multiLabel} cannot be combined with ${fault}. Leave out one of them.`,
    );
}
