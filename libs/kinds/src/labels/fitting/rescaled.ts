import { denseScores, type RowScores } from '@hedgeset/solver';
import { argmax, sum } from '@hedgeset/stats';
import { gapsIn } from '../../classes/gaps';

/** A class at the usual gap starts this far below the best, in logarithms. */
const USUAL_LOG_ODDS = 4;

/** Probabilities from scores of any scale, given their usual gap. */
export function inUnitsOf(unit: number, scores: RowScores): RowScores {
  if (scores.values.length === 0) return scores;
  const odds = gapsIn(scores).map((gap) => Math.exp((-USUAL_LOG_ODDS * gap) / unit));
  const total = sum(odds);
  if (scores.kind !== 'sparse') return { kind: 'weights', values: odds, total, best: argmax(odds) };
  const values = Array.from(odds, (each) => each / total);
  return { kind: 'sparse', columns: scores.columns, values, rest: 0 };
}

export function tempered(scores: RowScores, classCount: number, temperature: number): RowScores {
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
