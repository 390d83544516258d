import { randomIndex, shuffled } from '@hedgeset/stats';
import { range } from './random-spaces';

export const FAMILY = 6;
export const CLASSES = range(10 * FAMILY).map((k) => `c${k}`);
export const FAMILIES = {
  leaves: CLASSES,
  edges: CLASSES.map((name, k) => [`family${Math.floor(k / FAMILY)}`, name]),
};

/** A made-up model that lists three classes of one family. An unlisted truth is nearly always in it too. */
export function topKRows(count, random) {
  return range(count).map(() => {
    const first = FAMILY * randomIndex(CLASSES.length / FAMILY, random);
    const family = shuffled(range(FAMILY), random).map((k) => first + k);
    const top = 0.4 + 0.3 * random();
    const rank = random() < 0.5 ? 0 : randomIndex(FAMILY, random);
    return {
      indices: family.slice(0, 3),
      scores: [top, (1 - top) / 3, (1 - top) / 6],
      label: CLASSES[random() < 0.02 ? randomIndex(CLASSES.length, random) : family[rank]],
    };
  });
}
