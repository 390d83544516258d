import { hierarchy } from '@hedgeset/dag';
import { digits, flat, years } from '@hedgeset/kinds';
import { randomIndex, shuffled } from '@hedgeset/stats';

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const pick = (items, random) => items[randomIndex(items.length, random)];

/** Inner nodes hang from earlier ones; some have no parent, and some are classes too. */
export function randomHierarchy(random, { leaves, inner, extraParents }) {
  const groups = range(inner).map((index) => `g${index}`);
  const classes = range(leaves).map((index) => `c${index}`);
  const edges = [];
  [...groups, ...classes].forEach((node, position) => {
    const above = groups.slice(0, position);
    if (above.length === 0 || random() < 0.08) return;
    do edges.push([pick(above, random), node]);
    while (random() < extraParents);
  });
  const innerClasses = groups.filter(() => random() < 0.1);
  edges.push([groups[0], classes[0]]);
  return hierarchy({ leaves: shuffled([...classes, ...innerClasses], random), edges });
}

const smallHierarchy = (extraParents) => (random) =>
  randomHierarchy(random, {
    leaves: 1 + randomIndex(9, random),
    inner: 1 + randomIndex(7, random),
    extraParents,
  });

export const SMALL_SPACES = {
  tree: smallHierarchy(0),
  'near-tree': smallHierarchy(0.2),
  'tangled DAG': smallHierarchy(0.6),
  years: (random) => years(1990, 1990 + randomIndex(8, random)),
  flat: (random) => flat(range(1 + randomIndex(8, random))),
  digit: () => digits(1),
};

/** Smooth, peaked, tied, mostly zero, one-hot or uniform probabilities. */
export function randomScores(count, random) {
  const hot = randomIndex(count, random);
  const weigh = pick(
    [
      () => random(),
      () => random() ** 8,
      () => 1 + randomIndex(3, random),
      () => randomIndex(3, random),
      () => (random() < 0.3 ? random() : 0),
      () => (random() < 0.3 ? 20 : 1),
      () => 0,
      () => 1,
    ],
    random,
  );
  const weights = Float64Array.from(range(count), weigh);
  if (!weights.some(Boolean)) weights[hot] = 1;
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}
