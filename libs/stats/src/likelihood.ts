import { normalise, uniform } from './distributions';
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
  choices: readonly Chosen[],
  prior: readonly number[],
  ridge: number,
): number[] {
  const rows = Math.max(1, choices.length);
  const fitted = minimise(
    (weights, gradient) => {
      let loss = 0;
      weights.forEach((weight, i) => {
        gradient[i] = ridge * (weight - prior[i]);
        loss += (ridge * (weight - prior[i]) ** 2) / 2;
      });
      for (const { alternatives, chosen } of choices) {
        const chances = chancesOf(alternatives, weights);
        loss -= Math.log(Math.max(chances[chosen], 1e-300));
        chances[chosen] -= 1;
        for (let a = 0; a < chances.length; a++) {
          const features = alternatives[a];
          for (let i = 0; i < features.length; i++) gradient[i] += chances[a] * features[i];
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
