import { normalise, uniform } from './distributions';
import { beat } from './heartbeat';
import { dot, minimise } from './minimise';

/** One choice among alternatives, each with a list of features. */
export interface Chosen {
  readonly alternatives: readonly (readonly number[])[];
  readonly chosen: number;
}

/** Each alternative's chance, in proportion to `exp(weights · features)`. */
export function chancesOf(
  alternatives: Chosen['alternatives'],
  weights: ArrayLike<number>,
): number[] {
  const logits = alternatives.map((features) => dot(features, weights));
  const most = logits.reduce((a, b) => Math.max(a, b));
  const odds = logits.map((logit) => Math.exp(logit - most));
  const total = odds.reduce((a, b) => a + b);
  return odds.map((each) => each / total);
}

/** The likeliest weights (a conditional logit), with a ridge that pulls them towards `prior`. */
export function fitChoices(
  choices: Iterable<Chosen>,
  prior: readonly number[],
  ridge: number,
): number[] {
  const { firstAlternatives, firstFeatures, places, values, picks } = packed(choices);
  const rows = Math.max(1, picks.length);
  const odds = new Float64Array(firstFeatures.length);
  const fitted = minimise(
    (weights, gradient) => {
      let loss = 0;
      weights.forEach((weight, i) => {
        gradient[i] = ridge * (weight - prior[i]);
        loss += (ridge * (weight - prior[i]) ** 2) / 2;
      });
      for (let row = 0; row < picks.length; row++) {
        const [first, end] = [firstAlternatives[row], firstAlternatives[row + 1]];
        let most = -Infinity;
        for (let a = first; a < end; a++) {
          let logit = 0;
          for (let i = firstFeatures[a]; i < firstFeatures[a + 1]; i++)
            logit += values[i] * weights[places[i]];
          if ((odds[a] = logit) > most) most = logit;
        }
        let total = 0;
        for (let a = first; a < end; a++) total += odds[a] = Math.exp(odds[a] - most);
        const chosen = first + picks[row];
        loss -= Math.log(Math.max(odds[chosen] / total, 1e-300));
        for (let a = first; a < end; a++) {
          const excess = odds[a] / total - (a === chosen ? 1 : 0);
          for (let i = firstFeatures[a]; i < firstFeatures[a + 1]; i++)
            gradient[places[i]] += excess * values[i];
        }
      }
      for (let i = 0; i < gradient.length; i++) gradient[i] /= rows;
      return loss / rows;
    },
    Float64Array.from(prior),
    1e-6,
  );
  return Array.from(fitted);
}

/** The features that are not 0, end to end. Each list of firsts ends with the count. */
function packed(
  choices: Iterable<Chosen>,
): Record<'firstAlternatives' | 'firstFeatures' | 'places' | 'values' | 'picks', number[]> {
  const [firstAlternatives, firstFeatures] = [[0], [0]];
  const places: number[] = [];
  const values: number[] = [];
  const picks: number[] = [];
  for (const { alternatives, chosen } of choices) {
    picks.push(chosen);
    for (const features of alternatives) {
      for (let place = 0; place < features.length; place++) {
        if (features[place] === 0) continue;
        places.push(place);
        values.push(features[place]);
      }
      firstFeatures.push(places.length);
    }
    firstAlternatives.push(firstFeatures.length - 1);
  }
  return { firstAlternatives, firstFeatures, places, values, picks };
}

const EM_ROUNDS = 200;
/** By default, each part of a mixture counts as having explained this many rows already. */
const PRIOR_ROWS = 0.5;

/** A mixture's weights by EM, from each row's density under each of its `parts`. */
export function fitMixture(
  densities: readonly ArrayLike<number>[],
  parts: number,
  priorRows: readonly number[] = new Array<number>(parts).fill(PRIOR_ROWS),
): number[] {
  let weights = uniform(parts);
  for (let round = 0; round < EM_ROUNDS; round++) {
    beat();
    const explained = Float64Array.from(priorRows);
    for (const density of densities) {
      const total = dot(density, weights);
      for (let part = 0; part < parts; part++)
        explained[part] += (weights[part] * density[part]) / total;
    }
    weights = normalise(explained);
  }
  return Array.from(weights);
}
