import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

/** Draws uniformly from [0, 1). */
export type Random = () => number;

/** The Mersenne Twister: unlike xoroshiro's, its first draws are unrelated for nearby seeds. */
export function seededRandom(seed: number): Random {
  const generator = mersenne(seed);
  return () => uniformFloat64(generator);
}

/** A whole number from 0 to `count - 1`. */
export function randomIndex(count: number, random: Random): number {
  return Math.floor(random() * count);
}

/** A copy in uniformly random order (Fisher–Yates). */
export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = randomIndex(last + 1, random);
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}
