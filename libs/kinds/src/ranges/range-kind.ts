import { intervalGraph, type Classes, type Line } from '@hedgeset/dag';
import { fieldsOf } from '@hedgeset/errors';
import { invalid } from '@hedgeset/rows';
import { climbingIntervals, intervalSolver } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import { likeliestClass } from '../classes/best-guess';
import { classKind } from '../classes/class-engine';
import { blocks, measureOf, refuseCut } from '../classes/groups';
import { costOfSearch } from '../classes/row-cost';
import { isRowScores, topScore, type Evidence } from '../example';
import type { ClassSpace, Fitting, Kind } from '../kind';
import type { Recipe } from '../recipe';
import { distinctSpans, widthOf, type Answers, type Span } from './answers';
import { likeliestAnswer } from './likeliest-answer';
import { piecesOf, type Rounding } from './pieces';
import type { Smoothing } from './smoothing';
import { checkSpread, distanceOf, fitSpread, unfittedSpread, type Spread } from './spread';

/** A line of years, days or amounts. */
export interface Scale {
  readonly line: Line;
  readonly classes: Classes;
  /** What column 0 is called in a row's `Answers`. */
  readonly origin: number;
  /** The column of the value 0, where errors grow with an answer's size. Without it, they grow with its age. */
  readonly zero?: number;
  readonly round?: Rounding;
  /** How many columns the monitor counts together, and how many `evaluate` lists together. */
  readonly watchedWidth: number;
  readonly reportedWidth: number;
}

export interface RangesFitted {
  readonly spread?: Spread;
  /** For years, in place of `spread`: in format 1 and with `fit: 'none'`. */
  readonly smoothing?: Smoothing;
}

const FITTING_SHARE = 0.25;
const MOST_FITTING_ROWS = 2000;
/** A row of answers takes about as long as this many scores. */
const COST_OF_A_ROW = 1000;

/** All of a kind of range but how its text is read and shown. */
export function rangeKind(
  scale: Scale,
  scorer = spreadScorer(scale),
): Omit<Kind, 'reader'> & { fitting: Fitting } {
  const { line, classes, origin, zero } = scale;
  const spansOf = (evidence: Evidence): Span[] =>
    distinctSpans((evidence as Answers).values, origin, line.count);
  const agreementOf = (evidence: Evidence): number =>
    isRowScores(evidence)
      ? topScore(evidence)
      : Math.max(0, ...spansOf(evidence).map((span) => span.mass / widthOf(span)));
  return {
    summary: line.name,
    ...classKind(classes, {
      graph: () => intervalGraph(line),
      exactSolver: (options) => intervalSolver(line, options),
      climber: () => climbingIntervals(line),
      scorer,
      best: (evidence, scores) =>
        isRowScores(evidence)
          ? likeliestClass(evidence, scores, (column) => line.identify(column, column))
          : likeliestAnswer(evidence as Answers, scores, line, origin),
      signs(evidence, { spread }: Recipe & RangesFitted) {
        if (spread === undefined) return [];
        if (isRowScores(evidence)) return [agreementOf(evidence), 0, 0];
        const spans = spansOf(evidence);
        const likeliest = spans.reduce((best, next) => (next.mass > best.mass ? next : best));
        const scatter = sum(spans.map(({ from, mass }) => mass * Math.abs(from - likeliest.from)));
        return [likeliest.mass, Math.log1p(scatter), Math.log(distanceOf(likeliest, spread))];
      },
      groups(cut) {
        const at = measureOf(cut);
        if (at?.measure !== 'size')
          return refuseCut(
            cut,
            line.name.split(':')[0],
            `size:${scale.watchedWidth} for runs of that many`,
          );
        const offset = ((origin % at.limit) + at.limit) % at.limit;
        return blocks(line.count, at.limit, offset, (first, last) => line.identify(first, last).id);
      },
      watchedCut: `size:${scale.watchedWidth}`,
      reportedCut: `size:${scale.reportedWidth}`,
    }),
    sureness: agreementOf,
    fitting: {
      fitter: (first) =>
        isRowScores(first)
          ? undefined
          : (total) => ({
              rows: Math.min(MOST_FITTING_ROWS, Math.round(total * FITTING_SHARE)),
              run(examples): RangesFitted {
                const rows = examples.flatMap(({ scores, truth }) =>
                  isRowScores(scores) ? [] : { spans: spansOf(scores), truth },
                );
                return { spread: fitSpread(rows, line.count, zero) };
              },
            }),
      check: ({ spread }) =>
        spread === undefined ? {} : { spread: checkSpread(fieldsOf(spread), line.count) },
      describe: ({ spread, smoothing }: RangesFitted) =>
        (spread ?? smoothing) && 'how far the truth lies from the answers',
      optionsShownBy: ({ spread }: RangesFitted) => ({ fit: spread ? 'auto' : 'none' }),
    },
    solving: { costOfRow: (recipe) => costOfSearch(recipe, { scores: COST_OF_A_ROW }) },
  };
}

export function spreadScorer({ line, origin, zero, round }: Scale): Required<ClassSpace>['scorer'] {
  return ({ spread }: Partial<Recipe> & RangesFitted, isCalibrated) =>
    (evidence) => {
      if (isRowScores(evidence)) return evidence;
      if (spread === undefined && isCalibrated)
        throw invalid(
          'it has an LLM\'s answers, but calibration began with "scores". Give every row the same kind of evidence.',
        );
      const spans = distinctSpans((evidence as Answers).values, origin, line.count);
      return piecesOf(spans, spread ?? unfittedSpread(line.count, zero), line.count, round);
    };
}
