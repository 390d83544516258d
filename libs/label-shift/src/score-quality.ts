import { argmax } from '@hedgeset/stats';
import { FLOOR } from './rescale';
import { forEachInFull, type Scores } from './score-rows';

export interface ScoreQuality {
  /** The mean negative log-likelihood of the labels. */
  readonly logLoss: number;
  /** How far the top score is from the accuracy at that score, over 15 equal bins. */
  readonly calibrationError: number;
  readonly accuracy: number;
}

const BINS = 15;

export function qualityOf(scores: Scores, labels: ArrayLike<number>): ScoreQuality {
  const gaps = new Float64Array(BINS);
  let loss = 0;
  let right = 0;
  forEachInFull(scores, (row, i) => {
    const best = argmax(row);
    const isRight = Number(best === labels[i]);
    loss -= Math.log(Math.max(row[labels[i]], FLOOR));
    right += isRight;
    gaps[Math.min(BINS - 1, Math.floor(row[best] * BINS))] += row[best] - isRight;
  });
  const gap = gaps.reduce((total, binGap) => total + Math.abs(binGap), 0);
  return {
    logLoss: loss / scores.length,
    calibrationError: gap / scores.length,
    accuracy: right / scores.length,
  };
}
