import type { CompiledDag } from '@hedgeset/dag';
import { fieldsOf } from '@hedgeset/errors';
import { fitScaling } from '@hedgeset/label-shift';
import { numberOption } from '@hedgeset/options';
import { denseScores, type RowScores } from '@hedgeset/solver';
import type { Example } from '../../example';
import type { ClassSpace, FitChoice, Fitter, Fitting } from '../../kind';
import { isScoreMethod, type Recipe } from '../../recipe';
import { withoutTies } from '../answers/ties';
import { checkListModel, fitListModel, listIn, listScorer, type ListModel } from './list-model';

export interface LabelsFitted {
  /** For top-k rows. */
  readonly lists?: ListModel;
  /** For rows that score every class: their logarithms are divided by this. */
  readonly temperature?: number;
}

const LISTS = { share: 0.4, leastRows: 200, mostRows: 10_000, leastTotal: 500 };
const TEMPERATURE = { share: 0.1, leastRows: 200, mostRows: 1000, leastTotal: 1000 };
/** Bounds the memory that the fitting rows take. */
const MOST_FITTED_SCORES = 4_000_000;
const TEMPERATURES = { least: 0.05, most: 20 };

/** How a space's scores are fitted. `dagOf` is absent for a flat space, whose full scores are left as they are. */
export function scoreFitting(
  classCount: number,
  dagOf?: () => CompiledDag,
): Fitting & Pick<ClassSpace, 'scorer'> {
  const fitterFor = (
    plan: typeof LISTS,
    scoresARow: number,
    run: (examples: readonly Example[]) => LabelsFitted,
  ): Fitter => {
    const mostRows = Math.min(plan.mostRows, Math.floor(MOST_FITTED_SCORES / scoresARow));
    return (total) =>
      total < plan.leastTotal || mostRows < plan.leastRows
        ? undefined
        : {
            rows: Math.min(mostRows, Math.max(plan.leastRows, Math.round(plan.share * total))),
            leastRows: plan.leastRows,
            run: (examples) => run(examples.slice(0, mostRows)),
          };
  };
  return {
    fitter(first, options: FitChoice & { scaling?: string }, { method }) {
      if (options.fit === 'none') return undefined;
      // Samples may name every class in one row, and few in the next.
      if (listIn(first, classCount) || (first.answers?.count ?? 0) > 1) {
        return fitterFor(LISTS, first.values.length, (examples) => ({
          lists: fitListModel(examples, classCount, dagOf?.()),
        }));
      }
      // The flat methods match other libraries' on full scores, and a scaling does this job itself.
      if (!dagOf || isScoreMethod(method?.name) || options.scaling !== undefined) return undefined;
      return fitterFor(TEMPERATURE, classCount, (examples) => ({
        temperature: fitTemperature(examples, classCount),
      }));
    },
    scorer({ lists, temperature }: Partial<Recipe> & LabelsFitted) {
      const scoreList = lists && listScorer(lists, dagOf?.());
      return (evidence) => {
        const scores = evidence as RowScores;
        const list = (scoreList ?? temperature) && listIn(scores, classCount);
        if (list) return scoreList?.(list) ?? withoutTies(scores, classCount);
        return temperature
          ? tempered(scores, classCount, temperature)
          : withoutTies(scores, classCount);
      };
    },
    describe({ lists, temperature }: LabelsFitted) {
      if (lists) return 'how far to trust the listed scores, and where the unlisted mass goes';
      return temperature ? `a temperature of ${Number(temperature.toPrecision(3))}` : undefined;
    },
    optionsShownBy: ({ lists, temperature }: LabelsFitted) => ({
      fit: (lists ?? temperature) ? 'auto' : 'none',
    }),
    check: ({ lists, temperature }): LabelsFitted => ({
      ...(lists !== undefined && { lists: checkListModel(fieldsOf(lists), classCount) }),
      ...(temperature !== undefined && {
        temperature: numberOption(TEMPERATURES.least, TEMPERATURES.most, '').check(
          'temperature',
          temperature,
        ),
      }),
    }),
  };
}

function fitTemperature(examples: readonly Example[], classCount: number): number {
  const full = examples.filter(({ scores }) => !listIn(scores, classCount));
  if (full.length === 0) return 1;
  const scores = full.map((example) => denseScores(example.scores as RowScores, classCount));
  const labels = full.map(({ truth }, row) =>
    truth.reduce((a, b) => (scores[row][b] > scores[row][a] ? b : a)),
  );
  const [scale] = fitScaling('ts', scores, labels).scale;
  return Math.max(TEMPERATURES.least, 1 / Math.max(scale, 1 / TEMPERATURES.most));
}

function tempered(scores: RowScores, classCount: number, temperature: number): RowScores {
  const given =
    scores.kind === 'weights' ? scores : { values: denseScores(scores, classCount), total: 1 };
  const values = new Float64Array(classCount);
  let total = 0;
  let best = 0;
  for (let i = 0; i < values.length; i++) {
    total += values[i] = Math.exp(Math.log(given.values[i] / given.total) / temperature);
    if (values[i] > values[best]) best = i;
  }
  return { kind: 'weights', values, total, best };
}
