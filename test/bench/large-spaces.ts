import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { hierarchy, wordnet } from '@hedgeset/public';
import { packageFile, WORDNET_TABLE } from '@hedgeset/formats';
import { randomIndex, seededRandom, shuffled } from '@hedgeset/stats';
import { range } from '../support/random-spaces';

/** Made-up scores that fall off steeply with rank, over classes that lie near each other. */
export function syntheticRows(space, count, listed, random) {
  const classCount = space.leaves.length;
  return range(count).map(() => {
    const centre = randomIndex(classCount, random);
    const near = range(60).map((i) => (centre + i) % classCount);
    const weights = new Float64Array(classCount).map(() => 1e-7 * random() ** 4);
    const ranked = shuffled(near, random);
    ranked.forEach((column, rank) => (weights[column] = (random() + 0.5) / (rank + 1) ** 2.2));
    const total = weights.reduce((sum, weight) => sum + weight);
    const dense = weights.map((weight) => weight / total);
    let draw = random();
    const label = space.leaves[dense.findIndex((p) => (draw -= p) < 0)];
    const best = ranked.slice(0, listed).map((column) => [space.leaves[column], dense[column]]);
    return { label, scores: listed ? Object.fromEntries(best) : dense };
  });
}

/** Every inner node has eight children. */
function evenTree(classCount) {
  const levels = Math.ceil(Math.log(classCount) / Math.log(8));
  const edges = range(levels).flatMap((level) =>
    range(Math.ceil(classCount / 8 ** level)).map((node) => [
      `${level + 1}/${node >> 3}`,
      `${level}/${node}`,
    ]),
  );
  return hierarchy({ leaves: range(classCount).map((leaf) => `0/${leaf}`), edges });
}

function randomNouns(classCount, random) {
  const table = gunzipSync(readFileSync(packageFile(...WORDNET_TABLE))).toString();
  const nouns = table.split('\n').map((line) => `n${line.slice(0, 8)}`);
  return wordnet(shuffled(nouns, random).slice(0, classCount).sort());
}

/** One stream draws them all. A few rows take most of the time, so another draw is another task. */
export function syntheticCases() {
  const random = seededRandom(0);
  const [tree, nouns] = [evenTree(20_000), randomNouns(20_000, random)];
  return [
    ['20,000-leaf tree, top-10', tree, 'price', syntheticRows(tree, 1000, 10, random)],
    ['20,000-leaf tree, every score', tree, 'price', syntheticRows(tree, 400, 0, random)],
    ['20,000-leaf tree, every score', tree, 'mass', syntheticRows(tree, 400, 0, random)],
    ['20,000 WordNet nouns, top-10', nouns, 'price', syntheticRows(nouns, 1000, 10, random)],
    ['20,000 WordNet nouns, every score', nouns, 'price', syntheticRows(nouns, 200, 0, random)],
  ];
}
