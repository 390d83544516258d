// How many rows each fit takes, and which fit suits which rows.
import type { CompiledDag } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import { fitScaling } from '@hedgeset/label-shift';
import { hasNoScale, type ScoreType } from '@hedgeset/rows';
import { denseScores, type RowScores } from '@hedgeset/solver';
import { gapsIn, usualGap } from '../../classes/gaps';
import type { Example } from '../../example';
import type { Fitter } from '../../kind';
import { fitListModel, listIn, type ListModel } from './list-model';
import { fitRankModel, type RankModel } from './rank-model';
import { inUnitsOf } from './rescaled';

export interface LabelsFitted {
  /** For top-k rows. */
  readonly lists?: ListModel;
  /** For top-k logits and raw scores: their usual gap, by which they are scaled first. */
  readonly listUnit?: number;
  /** For rows that score every class. */
  readonly ranks?: RankModel;
  /** In place of `ranks`, for several true labels and in formats 1 and 2: the scores' logarithms are divided by this. */
  readonly temperature?: number;
}

export interface ToFit {
  readonly classCount: number;
  readonly dagOf?: () => CompiledDag;
  readonly scoreType: ScoreType;
}

const LISTS = { share: 0.4, leastRows: 200, mostRows: 10_000, leastTotal: 500 };
/** Every row past `leastTotal` is set aside until there are `trustedRows`, and then a share of them. */
const RANKS = { leastTotal: 150, trustedRows: 50, share: 0.15, mostRows: 1000 };
/** Raw scores cannot go unfitted, so they take these rows whatever the threshold needs. */
const RAW = { leastTotal: 100, leastRows: 25, share: 0.25 };
export const TEMPERATURES = { least: 0.05, most: 20 };
const TEMPERATURE = { share: 0.1, leastRows: 20, mostRows: 1000 };
/** Bounds the memory that the fitting rows take. */
const MOST_FITTED_SCORES = 4_000_000;

export function listFitter({ classCount, dagOf, scoreType }: ToFit, listed: number): Fitter {
  const mostRows = Math.min(LISTS.mostRows, Math.floor(MOST_FITTED_SCORES / listed));
  const run = (all: readonly Example[]): LabelsFitted => {
    const examples = all.slice(0, Math.max(mostRows, RAW.leastRows));
    if (!hasNoScale(scoreType)) return { lists: fitListModel(examples, classCount, dagOf?.()) };
    const listUnit = usualGap(examples.map(({ scores }) => gapsIn(scores as RowScores)));
    const scaled = examples.map((example) => ({
      ...example,
      scores: inUnitsOf(listUnit, example.scores as RowScores),
    }));
    return { listUnit, lists: fitListModel(scaled, classCount, dagOf?.()) };
  };
  return (total) => {
    const rows = Math.min(mostRows, Math.round(LISTS.share * total));
    if (scoreType === 'raw') return { ...rowsForRaw(total, rows), run };
    if (total < LISTS.leastTotal || rows < LISTS.leastRows) return undefined;
    // A trial against the logits as they are given would make their scale matter.
    return { rows, leastRows: LISTS.leastRows, isTried: scoreType !== 'logits', run };
  };
}

export function rankFitter({ classCount, dagOf, scoreType }: ToFit): Fitter {
  const { leastTotal, trustedRows, share } = RANKS;
  const affordable = Math.max(trustedRows, Math.floor(MOST_FITTED_SCORES / classCount));
  const mostRows = Math.min(RANKS.mostRows, affordable);
  const isRaw = scoreType === 'raw';
  const run = (all: readonly Example[]): LabelsFitted => {
    const examples = all
      .filter(({ scores, truth }) => truth.length > 0 && (isRaw || !listIn(scores, classCount)))
      .slice(0, mostRows);
    const trust = isRaw ? 1 : Math.min(1, examples.length / trustedRows);
    const hasScale = !hasNoScale(scoreType);
    return { ranks: fitRankModel(examples, classCount, dagOf?.(), { hasScale, trust }) };
  };
  return (total) => {
    const past = total - leastTotal;
    const rows = Math.min(mostRows, past, Math.round(trustedRows + share * (past - trustedRows)));
    if (isRaw) return { ...rowsForRaw(total, rows), run };
    return rows > 0 ? { rows, leastRows: 1, run } : undefined;
  };
}

/** For several true labels. Ranks presume one, and there cost rows and steadiness for no gain. */
export function temperatureFitter({ classCount }: ToFit): Fitter {
  const { share, leastRows, mostRows } = TEMPERATURE;
  const affordable = Math.max(leastRows, Math.floor(MOST_FITTED_SCORES / classCount));
  const run = (examples: readonly Example[]): LabelsFitted => {
    const full = examples.filter(({ scores }) => !listIn(scores, classCount));
    if (full.length === 0) return { temperature: 1 };
    const rows = full.map(({ scores }) => denseScores(scores as RowScores, classCount));
    const labels = full.map(({ truth }) => truth[0]);
    const [scale] = fitScaling('ts', rows, labels).scale;
    const { least, most } = TEMPERATURES;
    return { temperature: Math.max(least, 1 / Math.max(scale, 1 / most)) };
  };
  return (total) => ({
    rows: Math.min(mostRows, affordable, Math.round(share * total)),
    leastRows,
    run,
  });
}

function rowsForRaw(total: number, wanted: number): { rows: number; neededRows: number } {
  if (total < RAW.leastTotal) {
    throw new InputError(
      'too_few_rows',
      `Raw scores mean nothing until they are fitted, which takes ${RAW.leastTotal} rows, and there are ${total}. Add rows, or give --score-type logits to take them as they are.`,
    );
  }
  const rows = Math.max(wanted, Math.min(RANKS.trustedRows, Math.round(RAW.share * total)));
  return { rows, neededRows: RAW.leastRows };
}
