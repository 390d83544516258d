import {
  describeGuess,
  describeSet,
  kindOf,
  shortName,
  type Example,
  type Picture,
  type PredictionSet,
  type Recipe,
} from '@hedgeset/kinds';

/** All that is needed to draw one row's set. */
export interface ExampleView extends Picture {
  readonly set: PredictionSet;
  readonly words: string;
  /** In words, where the set does not already name it. */
  readonly bestGuess?: string;
  readonly withheld?: string;
  readonly caption?: string;
  readonly replies?: Example['replies'];
  readonly truth: string;
  /** A set that abstains is neither covered nor missed; this is then false. */
  readonly isCovered: boolean;
}

export function viewOf(
  { space, multiLabel }: Recipe,
  example: Example,
  set: PredictionSet,
  isCovered: boolean,
): ExampleView {
  const kind = kindOf(space);
  const { classes } = kind;
  const nameOf = (column: number): string =>
    shortName({ id: classes.idOf(column), name: classes.nameOf(column) });
  const { best, nodes, suggestion } = set;
  const isNamed = (suggestion?.nodes ?? nodes).some(
    ({ id, size }) => id === best?.id && size === best.size,
  );
  const oneOf = (below: readonly number[]): string =>
    `one of ${below.length} classes, such as ${nameOf(below[0])}`;
  return {
    set,
    words: describeSet(set),
    bestGuess: best && !isNamed ? describeGuess(best) : undefined,
    withheld: suggestion && describeSet(suggestion),
    caption: example.caption,
    replies: example.replies,
    isCovered,
    truth: example.references
      ? (example.references[0] ?? 'None is known: no sample passed.')
      : multiLabel
        ? [...example.truth.map(nameOf), ...(example.innerTruth ?? []).map(oneOf)].join(' and ') ||
          'no label'
        : example.unsettled === 'inner'
          ? oneOf(example.truth)
          : example.truth.map(nameOf).join(' or ') || 'none of the classes',
    ...(example.unsettled !== 'outside' && kind.display?.picture?.(example, set)),
  };
}
