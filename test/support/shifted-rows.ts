import { categorical, normalise } from '@hedgeset/stats';
import { range } from './random-spaces';

/**
 * Rows whose labels follow `prior`, from Gaussian classes, scored with the true posterior under a
 * uniform mix. The first class is the hardest.
 */
export function gaussianRows(prior, count, random, separation = 3) {
  const drawLabel = categorical(prior, random);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const distance = (k) => (k === 0 ? separation / 2 : separation);
  return range(count).map(() => {
    const label = drawLabel();
    const odds = Float64Array.from(prior, (_, k) => {
      const feature = normal() + (k === label ? distance(k) : 0);
      return Math.exp(distance(k) * feature - distance(k) ** 2 / 2);
    });
    return { scores: normalise(odds), label };
  });
}

export const asSource = (rows) => ({
  classes: range(rows[0].scores.length).map((k) => `class ${k}`),
  scores: rows.map(({ scores }) => scores),
  labels: rows.map(({ label }) => label),
});
