import { range } from './random-spaces';

/** Two roots, and classes with two parents. */
export const PETS = {
  leaves: ['cat', 'pug', 'collie', 'wolf', 'wig'],
  edges: [
    ['animal', 'pet'],
    ['animal', 'canine'],
    ['pet', 'cat'],
    ['pet', 'dog'],
    ['canine', 'dog'],
    ['canine', 'wolf'],
    ['dog', 'pug'],
    ['dog', 'collie'],
  ],
  names: { wolf: 'grey wolf' },
};

export function drawFrom(probabilities, random) {
  let left = random();
  const index = probabilities.findIndex((p) => (left -= p) < 0);
  return index < 0 ? probabilities.length - 1 : index;
}

/** Rows from a model whose probabilities are true. Labels are column positions. */
export function labelledRows(classes, count, random) {
  return range(count).map(() => {
    const weights = range(classes).map(() => random() ** 5);
    const total = weights.reduce((sum, weight) => sum + weight);
    const scores = weights.map((weight) => weight / total);
    return { scores, label: drawFrom(scores, random) };
  });
}
