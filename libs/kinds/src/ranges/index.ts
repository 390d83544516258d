import { numberedClasses, type Line } from '@hedgeset/dag';
import { fieldsOf } from '@hedgeset/errors';
import { numberIn } from '@hedgeset/rows';
import type { ClassScores } from '../classes/class-scores';
import { ScoreReader } from '../classes/score-reader';
import { describeRuns } from '../classes/words';
import { isRowScores } from '../example';
import type { FitChoice, Fitter, Kind, KindDefinition } from '../kind';
import type { Recipe } from '../recipe';
import type { Answers } from './answers';
import { findYears } from './find-years';
import { rangeKind, spreadScorer, type RangesFitted } from './range-kind';
import { checkSmoothing, fitSmoothing, Smoother, UNFITTED_SMOOTHING } from './smoothing';
import { readAnswers } from './year-evidence';
import { years, yearsNode, type YearsSpace } from './years';

const FITTING_SHARE = 0.25;

export const YEARS: KindDefinition<YearsSpace> = {
  name: 'years',
  fromJSON: (json) => years(json.from as number, json.to as number),
  text: {
    example: 'years:1000-2029',
    read(argument = '') {
      const range = /^(-?\d+)(?:-|–|\.\.)(-?\d+)$/.exec(argument);
      return range ? years(Number(range[1]), Number(range[2])) : undefined;
    },
  },
  describe: describeRuns,
  open: yearsKind,
};

function yearsKind(space: YearsSpace): Kind {
  const { from, to } = space;
  const classes = numberedClasses(from, to - from + 1, 0);
  const line: Line = {
    name: `years:${from}-${to}`,
    count: classes.count,
    identify: (first, last) => yearsNode(space, first, last),
  };
  const scale = {
    line,
    classes,
    origin: from,
    watchedWidth: 10,
    reportedWidth: line.count > 200 ? 50 : 10,
  };
  const range = rangeKind(scale, (fitted: Partial<Recipe> & RangesFitted, isCalibrated) =>
    // Stored monitors and `solve` rest on the unfitted smoothing.
    fitted.smoothing || !(isCalibrated || fitted.spread)
      ? smoothingScorer(space, fitted)
      : spreadScorer(scale)(fitted, isCalibrated),
  );
  return {
    ...range,
    reader(scoreType, { smoothing, fit }: FitChoice & RangesFitted = {}) {
      // Stored models that smooth were calibrated without the years in words.
      const reading = { ...space, readsWords: smoothing === undefined && fit !== 'none' };
      const scores = new ScoreReader(classes, scoreType, 'window');
      return (row) =>
        row.scores === undefined ? readAnswers(row, reading) : scores.read(row.scores, row.indices);
    },
    reading: {
      labels: {
        // Where a position could also be a year outside the space, it is taken as one only if stated.
        unlikely: ['position-from-1', ...(from < line.count ? ['position'] : [])],
        columnsOf: (label) => columnsOfDate(label, space),
      },
    },
    fitting: {
      ...range.fitting,
      fitter: (first, options, recipe) =>
        options.fit === 'none' && !isRowScores(first)
          ? smoothingFitter(space)
          : range.fitting.fitter(first, options, recipe),
      check: (json) => ({
        ...range.fitting.check(json),
        ...(json.smoothing !== undefined && {
          smoothing: checkSmoothing(fieldsOf(json.smoothing)),
        }),
      }),
    },
    display: {
      words: {
        noEvidence: 'name no year of the space in any answer. Check --space.',
      },
      nameOf: (id) => id.replace('..', '–'),
      picture: ({ truth }) => ({ axis: { from, to, truth: from + truth[0] } }),
    },
  };
}

function smoothingScorer(
  space: YearsSpace,
  { smoothing = UNFITTED_SMOOTHING }: RangesFitted,
): ClassScores {
  const smoother = new Smoother(space, smoothing);
  return (evidence) =>
    isRowScores(evidence)
      ? evidence
      : { kind: 'dense', values: smoother.probabilities(evidence as Answers) };
}

function smoothingFitter(space: YearsSpace): Fitter {
  return (total) => ({
    rows: Math.round(total * FITTING_SHARE),
    run: (examples): RangesFitted => ({
      smoothing: fitSmoothing(
        space,
        examples.flatMap(({ scores, truth }) =>
          isRowScores(scores) ? [] : { evidence: scores as Answers, truth: truth[0] },
        ),
      ),
    }),
  });
}

/** A date, or a range of which any year is right. */
function columnsOfDate(label: unknown, { from, to }: YearsSpace): number[] | undefined {
  const isDate = Object.prototype.toString.call(label) === '[object Date]';
  if (!isDate && (typeof label !== 'string' || !Number.isNaN(numberIn(label.trim()))))
    return undefined;
  const year = isDate ? (label as Date).getUTCFullYear() : undefined;
  const [mention] = year === undefined ? findYears(label as string) : [{ from: year, to: year }];
  if (mention === undefined) return [];
  const first = Math.max(mention.from, from);
  return Array.from({ length: Math.min(mention.to, to) - first + 1 }, (_, i) => first - from + i);
}
