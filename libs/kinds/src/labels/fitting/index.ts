import type { CompiledDag } from '@hedgeset/dag';
import { fieldsOf, InputError } from '@hedgeset/errors';
import { numberOption } from '@hedgeset/options';
import { hasNoScale } from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';
import type { Head } from '../../classes/head-bounds';
import { topScore, type Evidence } from '../../example';
import type { ClassSpace, FitChoice, Fitting } from '../../kind';
import { isScoreMethod, type Recipe } from '../../recipe';
import { withoutTies } from '../answers/ties';
import {
  listFitter,
  rankFitter,
  temperatureFitter,
  TEMPERATURES,
  type LabelsFitted,
} from './fitters';
import { checkListModel, listIn, listScorer } from './list-model';
import { checkRankModel, checkUnit, rankScorer } from './rank-model';
import { inUnitsOf, tempered } from './rescaled';

export type { LabelsFitted };

const TEMPERATURE = numberOption(TEMPERATURES.least, TEMPERATURES.most, '');

/** How a space's scores are fitted. `dagOf` is absent for a flat space, whose full scores are left as they are, unless raw. */
export function scoreFitting(
  classCount: number,
  dagOf?: () => CompiledDag,
): Fitting & Pick<ClassSpace, 'scorer'> {
  function scorer(
    fitted: Partial<Recipe> & LabelsFitted,
  ): (evidence: Evidence) => RowScores | Head {
    const { lists, listUnit, ranks, temperature, scoreType } = fitted;
    const scoreList = lists && listScorer(lists, dagOf?.());
    const scoreAll = ranks
      ? rankScorer(ranks, classCount, dagOf?.())
      : temperature && ((scores: RowScores) => tempered(scores, classCount, temperature));
    return (evidence) => {
      const scores = listUnit
        ? inUnitsOf(listUnit, evidence as RowScores)
        : (evidence as RowScores);
      const list = (scoreList ?? scoreAll) && listIn(scores, classCount);
      if (list && scoreList) return scoreList(list);
      const isKept = !scoreAll || scores.values.length === 0 || (list && scoreType !== 'raw');
      return isKept ? withoutTies(scores, classCount) : scoreAll(scores);
    };
  }
  return {
    scorer,
    fitter(first, options: FitChoice & { scaling?: string }, { method, scoreType, multiLabel }) {
      if (options.fit === 'none') return undefined;
      const isRaw = scoreType === 'raw';
      const toFit = {
        classCount,
        dagOf,
        scoreType: first.answers && !isRaw ? 'probabilities' : scoreType,
      };
      // Samples may name every class in one row, and few in the next.
      if (listIn(first, classCount) || (first.answers?.count ?? 0) > 1)
        return listFitter(toFit, first.values.length);
      // The flat methods match other libraries' on full scores, and a scaling does this job itself.
      const isLeft = !dagOf || isScoreMethod(method?.name) || options.scaling !== undefined;
      if (isLeft && !isRaw) return undefined;
      return multiLabel && !hasNoScale(scoreType) ? temperatureFitter(toFit) : rankFitter(toFit);
    },
    sureness(fitted: Recipe & LabelsFitted) {
      const scoresOf = scorer(fitted);
      return (evidence) => {
        const scores = scoresOf(evidence);
        return scores.kind === 'head' ? Math.max(...scores.values) : topScore(scores);
      };
    },
    hasFittedBands: ({ ranks, listUnit }: LabelsFitted) => (ranks ?? listUnit) !== undefined,
    describe({ lists, ranks, temperature }: LabelsFitted) {
      if (lists) return 'how far to trust the listed scores, and where the unlisted mass goes';
      if (ranks)
        return `each class's chance, from its ${dagOf ? 'score, rank and kin' : 'score and rank'}`;
      return temperature ? `a temperature of ${Number(temperature.toPrecision(3))}` : undefined;
    },
    optionsShownBy: ({ lists, ranks, temperature }: LabelsFitted) => ({
      fit: (lists ?? ranks ?? temperature) ? 'auto' : 'none',
    }),
    check({ lists, listUnit, ranks, temperature, scoreType }): LabelsFitted {
      if (scoreType === 'raw' && ranks === undefined && (lists === undefined || !listUnit))
        throw new InputError('invalid_model', 'its scores are raw, and it has no fit for them.');
      return {
        ...(lists !== undefined && { lists: checkListModel(fieldsOf(lists), classCount) }),
        ...(listUnit !== undefined && { listUnit: checkUnit('listUnit', listUnit) }),
        ...(ranks !== undefined && { ranks: checkRankModel(fieldsOf(ranks)) }),
        ...(temperature !== undefined && {
          temperature: TEMPERATURE.check('temperature', temperature),
        }),
      };
    },
  };
}
