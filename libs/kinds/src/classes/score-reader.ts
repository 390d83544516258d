import { severalCalled, type Classes } from '@hedgeset/dag';
import { isRecord, quote } from '@hedgeset/errors';
import {
  hasNoScale,
  invalid,
  isList,
  toProbabilities,
  toWeights,
  type Extent,
  type ScoreType,
} from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';
import type { KeptGaps } from './gaps';

/** A row that lists nothing: every class is as likely as any other. */
export function noEvidence({ count }: Classes): RowScores {
  return { kind: 'sparse', columns: [], values: [], rest: 1 / count };
}

/** Checks a row's `scores` against a list of classes. */
export class ScoreReader {
  constructor(
    private readonly classes: Classes,
    private readonly type: ScoreType,
    private readonly extent: Exclude<Extent, 'best'> = 'all',
    private readonly lengthAdvice = 'Give one score a class, or check --space.',
  ) {}

  read(scores: unknown, indices?: unknown): RowScores & KeptGaps {
    if (isRecord(scores))
      return this.bestFew(
        Object.keys(scores).map((key) => this.columnOfKey(key)),
        Object.values(scores),
      );
    if (indices !== undefined && indices !== null && isList(scores))
      return this.bestFew(this.columnsAt(indices, scores.length), scores);
    if (!isList(scores)) {
      const fault = scores === undefined ? 'it has no "scores"' : `"scores" is ${quote(scores)}`;
      throw invalid(`${fault}. Give a list with one number a class, or an object of the best few.`);
    }
    const { classes } = this;
    if (scores.length === 0 && this.type === 'independent') return noEvidence(classes);
    if (scores.length === 1 && classes.count === 2) return this.secondOfTwo(scores[0]);
    if (scores.length !== classes.count) {
      throw invalid(
        `it has ${scores.length} scores, but the space has ${classes.count} classes. ${this.lengthAdvice}`,
      );
    }
    if (this.areAllZero(scores)) return noEvidence(classes);
    const nameOf = (column: number): string => quote(classes.idOf(column));
    const { values, total, best, gaps } = toWeights(scores, this.type, this.extent, nameOf);
    return gaps
      ? { kind: 'weights', values, total, best, gaps }
      : { kind: 'weights', values, total, best };
  }

  private areAllZero(scores: ArrayLike<unknown>): boolean {
    if (this.type !== 'probabilities' && this.type !== 'independent') return false;
    for (let i = 0; i < scores.length; i++) if (scores[i] !== 0) return false;
    return scores.length > 0;
  }

  private columnsAt(indices: unknown, length: number): number[] {
    const { count } = this.classes;
    const columns = isList(indices) ? Array.from(indices) : [];
    const isColumn = (index: unknown): index is number =>
      typeof index === 'number' && Number.isInteger(index) && index >= 0 && index < count;
    if (columns.length === length && columns.every(isColumn)) return columns;
    throw invalid(
      `its indices are ${quote(columns)}. Give one column position, from 0 to ${count - 1}, for each of its ${length} scores.`,
    );
  }

  private bestFew(columns: number[], scores: ArrayLike<unknown>): RowScores & KeptGaps {
    if (columns.length === 0 && this.type === 'independent') return noEvidence(this.classes);
    if (columns.length === 0) throw invalid('"scores" is empty. Give at least one class a score.');
    if (new Set(columns).size < columns.length) {
      const twice = columns.find((column, i) => columns.indexOf(column) < i)!;
      throw invalid(`the class ${quote(this.classes.idOf(twice))} has two scores. Keep one.`);
    }
    const unlisted = this.classes.count - columns.length;
    if (columns.length === 1 && unlisted === 1 && this.type !== 'independent') {
      const both = this.secondOfTwo(scores[0]);
      if (columns[0] === 0) for (const pair of [both.values, both.gaps]) pair?.reverse();
      return both;
    }
    if (this.areAllZero(scores)) return noEvidence(this.classes);
    // Named scores may be an LLM's, which keeps some probability for answers that are no class.
    const extent = unlisted > 0 ? 'best' : 'window';
    const {
      values: odds,
      total,
      gaps,
    } = toWeights(scores, this.type, extent, (i) => quote(this.classes.idOf(columns[i])));
    const values: number[] = [];
    for (let i = 0; i < odds.length; i++) values.push(odds[i] / total);
    const left = Math.max(0, 1 - values.reduce((sum, value) => sum + value));
    const rest = unlisted > 0 ? left / unlisted : 0;
    return gaps
      ? { kind: 'sparse', columns, values, rest, gaps }
      : { kind: 'sparse', columns, values, rest };
  }

  private columnOfKey(key: string): number {
    const { classes } = this;
    const column = classes.columnOfId(key) ?? classes.columnOfName(key);
    if (column !== undefined) return column;
    // Hugging Face calls an unnamed class LABEL_3. A bare number is a position only if no class is called by one.
    const position = Number(
      (classes.hasNumberIds ? /^LABEL_(\d+)$/ : /^(?:LABEL_)?(\d+)$/).exec(key)?.[1],
    );
    if (position < classes.count) return position;
    const several = severalCalled(classes, key);
    if (several) throw invalid(`it scores ${quote(key)}, which ${several}.`);
    throw invalid(
      `it scores ${quote(key)}, which is not a class. Use ids like ${quote(classes.idOf(0))}, or list the class in --space.`,
    );
  }

  /** A binary model's single output is the score of the second class. */
  private secondOfTwo(score: unknown): { kind: 'dense'; values: Float64Array } & KeptGaps {
    const nameOf = (): string => quote(this.classes.idOf(1));
    if (hasNoScale(this.type)) {
      const { values, total, gaps } = toWeights([0, score], this.type, 'all', nameOf);
      return {
        kind: 'dense',
        values: Float64Array.from(values, (odds) => odds / total),
        ...(gaps && { gaps }),
      };
    }
    const [chance] = toProbabilities(
      [score],
      this.type === 'independent' ? 'probabilities' : this.type,
      'best',
      nameOf,
    );
    return { kind: 'dense', values: Float64Array.of(1 - chance, chance) };
  }
}
