import { basename } from 'node:path';
import type { CompareOptions, Comparison, ModelFile, Source } from '@hedgeset/public';
import { kindOf } from '@hedgeset/kinds';
import { count, exactPercent } from './format';

export type Fact = readonly [name: string, value: string];

interface RowSources {
  readonly scores: string;
  readonly labels?: string;
  readonly indices?: Source;
  readonly sheet?: string;
  readonly array?: string;
}

export interface EvaluationSources extends RowSources {
  readonly model: string;
}

export interface ComparisonSources
  extends
    RowSources,
    Pick<CompareOptions, 'scoreType' | 'fit' | 'multiLabel' | 'allowEmpty' | 'seed'> {
  readonly space: string;
}

/** Without its folders, as a report is passed on to others. "wordnet:" and the like are kept. */
export function nameOf(source: Source): string {
  const path = typeof source === 'string' ? source : source.name;
  if (path === '-') return 'standard input';
  const [, prefix = '', rest] = /^([a-z]{2,}:)?(.*)$/s.exec(path)!;
  return prefix + basename(rest);
}

const listed = (parts: readonly (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(', ');

function dataOf({ scores, labels, indices, sheet, array }: RowSources): string {
  return listed([
    nameOf(scores),
    sheet && `sheet ${sheet}`,
    array && `array ${array}`,
    indices && `indices from ${nameOf(indices)}`,
    labels && `labels from ${nameOf(labels)}`,
  ]);
}

function settingsOf(model: ModelFile): string {
  const { guarantee, method, rule, maxNodes, abstention, conditional, shift } = model;
  return listed([
    `ε = ${guarantee.epsilon}`,
    guarantee.delta !== null && `δ = ${guarantee.delta}`,
    method ? `method ${method.name}` : !abstention && `${rule} rule`,
    method?.name.match(/raps|saps/) ? `penalty ${method.penalty}` : undefined,
    maxNodes !== null && `m = ${maxNodes}`,
    abstention?.maxSize !== undefined && `size at most ${abstention.maxSize} or “not sure”`,
    abstention?.minKept !== undefined &&
      `at least ${exactPercent(abstention.minKept)} kept or “not sure”`,
    conditional && `thresholds by ${conditional.by}`,
    shift && `label shift by ${shift.method} for ${count(shift.targetRows)} target rows`,
    ...readingOf(model),
  ]);
}

function readingOf({
  scoreType,
  multiLabel,
  allowEmpty,
}: Pick<ComparisonSources, 'scoreType' | 'multiLabel' | 'allowEmpty'>): (
  string | false | undefined
)[] {
  return [
    scoreType && scoreType !== 'probabilities' && `score type ${scoreType}`,
    multiLabel && `multi-label ${multiLabel}`,
    allowEmpty && 'empty sets allowed',
  ];
}

export function evaluationFacts(
  model: ModelFile,
  rows: number,
  sources: EvaluationSources,
): Fact[] {
  const setAside = model.fitRows > 0 && `${count(model.fitRows)} of them set aside for fitting`;
  return [
    ['Model', listed([nameOf(sources.model), `calibrated on ${count(model.rows)} rows`, setAside])],
    ['Space', kindOf(model.space).summary],
    ['Data', `${count(rows)} rows of ${dataOf(sources)}`],
    ['Settings', settingsOf(model)],
    ['Promise', model.guarantee.statement],
  ];
}

export function comparisonFacts({ rows, splits }: Comparison, sources: ComparisonSources): Fact[] {
  const { space, fit = 'auto', seed = 0 } = sources;
  return [
    ['Data', dataOf(sources)],
    ['Space', nameOf(space)],
    ['Settings', listed([`fit ${fit}`, `seed ${seed}`, ...readingOf(sources)])],
    [
      'Figures',
      `Means over ${splits} random halvings of ${count(rows)} rows: calibrated on one half, measured on the other.`,
    ],
  ];
}
