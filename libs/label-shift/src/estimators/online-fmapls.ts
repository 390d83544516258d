import { InputError, isRecord, quote } from '@hedgeset/errors';
import { argmax, normalise, uniform } from '@hedgeset/stats';
import { reweighted } from '../samples';
import { cramerRaoBound, surrogateAlpha } from './fmapls';

export interface OnlineFmaplsOptions {
  /** Each class's share of the source, best taken as its mean score there. */
  readonly sourcePrior: ArrayLike<number>;
  /** Larger values give a steadier estimate that follows a change more slowly. */
  readonly concentration?: number;
  /** The weight of a row's own posterior against the previous row's predicted label. */
  readonly gamma?: number;
}

export interface OnlineFmaplsState {
  readonly formatVersion: 1;
  readonly sourcePrior: number[];
  readonly concentration: number;
  readonly gamma: number;
  readonly rows: number;
  readonly prior: number[];
  readonly meanPosterior: number[];
  readonly previousLabel: number | null;
}

const DEFAULT_CONCENTRATION = 100;
const DEFAULT_GAMMA = 0.9;
/** A class that has been absent for a long time must still be able to come back. */
const LEAST_SHARE = 1e-9;

/** Follows the class mix of a stream of score rows, in O(classes) a row (Hu and Barria, algorithm 2). */
export class OnlineFmapls {
  readonly #sourcePrior: Float64Array;
  readonly #concentration: number;
  readonly #gamma: number;
  #prior: Float64Array;
  #meanPosterior: Float64Array;
  #previousLabel: number | null = null;
  #rows = 0;

  constructor({
    sourcePrior,
    concentration = DEFAULT_CONCENTRATION,
    gamma = DEFAULT_GAMMA,
  }: OnlineFmaplsOptions) {
    this.#sourcePrior = normalise(requireShares('sourcePrior', sourcePrior));
    if (this.#sourcePrior.includes(0))
      throw invalid('sourcePrior has a 0; every class must occur in the source.');
    if (!(concentration > 0 && concentration < Infinity))
      throw invalid(`concentration is ${quote(concentration)}; use a positive number.`);
    if (!(gamma >= 0 && gamma <= 1))
      throw invalid(`gamma is ${quote(gamma)}; use a number from 0 to 1.`);
    this.#concentration = concentration;
    this.#gamma = gamma;
    this.#prior = uniform(sourcePrior.length);
    this.#meanPosterior = uniform(sourcePrior.length);
  }

  static fromJSON(json: unknown): OnlineFmapls {
    if (!isRecord(json) || json.formatVersion !== 1 || !Number.isSafeInteger(json.rows)) {
      throw invalid(
        'This is not the saved state of an OnlineFmapls, or it is from a newer hedgeset.',
      );
    }
    const state = json as unknown as OnlineFmaplsState;
    const estimator = new OnlineFmapls(state);
    // Normalising again could move the last digit, and a restored stream should not notice.
    estimator.#sourcePrior.set(state.sourcePrior);
    estimator.#prior = requireShares('prior', state.prior, state.sourcePrior.length);
    estimator.#meanPosterior = requireShares(
      'meanPosterior',
      state.meanPosterior,
      state.sourcePrior.length,
    );
    estimator.#previousLabel = state.previousLabel;
    estimator.#rows = state.rows;
    return estimator;
  }

  toJSON(): OnlineFmaplsState {
    return {
      formatVersion: 1,
      sourcePrior: Array.from(this.#sourcePrior),
      concentration: this.#concentration,
      gamma: this.#gamma,
      rows: this.#rows,
      prior: this.prior,
      meanPosterior: Array.from(this.#meanPosterior),
      previousLabel: this.#previousLabel,
    };
  }

  /** The class mix now. */
  get prior(): number[] {
    return Array.from(this.#prior);
  }

  /** The paper's Cramér–Rao bound (35) on the variance of each share. */
  get varianceBound(): number[] {
    return Array.from(cramerRaoBound(this.#prior, this.#countsWith(this.#meanPosterior)));
  }

  /** Takes one row of probabilities, and returns it corrected for the mix seen so far. */
  update(scores: ArrayLike<number>): Float64Array {
    const row = requireShares('scores', scores, this.#prior.length);
    const [prior, sourcePrior] = [this.#prior, this.#sourcePrior];
    const weights = new Float64Array(row.length);
    for (let k = 0; k < row.length; k++) weights[k] = prior[k] / sourcePrior[k];
    const posterior = reweighted(row, weights);
    const next = normalise(this.#countsWith(posterior));
    for (let k = 0; k < row.length; k++) prior[k] = Math.max(next[k], LEAST_SHARE);
    this.#previousLabel = argmax(posterior);
    this.#rows++;
    for (let k = 0; k < row.length; k++) {
      this.#meanPosterior[k] += (posterior[k] - this.#meanPosterior[k]) / this.#rows;
    }
    return posterior;
  }

  #countsWith(posterior: Float64Array): Float64Array {
    const counts = surrogateAlpha(this.#prior, this.#concentration);
    for (let k = 0; k < counts.length; k++) counts[k] += this.#gamma * posterior[k] - 1;
    if (this.#previousLabel !== null) counts[this.#previousLabel] += 1 - this.#gamma;
    for (let k = 0; k < counts.length; k++) if (counts[k] < 0) counts[k] = 0;
    return counts;
  }
}

function requireShares(
  name: string,
  values: ArrayLike<number> | undefined,
  length = values?.length,
): Float64Array {
  const shares = Float64Array.from(values ?? []);
  let [least, most] = [0, 0];
  for (let k = 0; k < shares.length; k++) {
    least = Math.min(least, shares[k]);
    most = Math.max(most, shares[k]);
  }
  if (shares.length === length && least === 0 && most > 0 && most < Infinity) return shares;
  throw invalid(
    `${name} is ${quote(Array.from(shares))}; give ${length ?? 'a list of'} probabilities, one a class.`,
  );
}

function invalid(message: string): InputError {
  return new InputError('invalid_option', message);
}
