import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { calibrate, digits, hierarchy, wordnet } from '@hedgeset/core';
import { packageFile, WORDNET_TABLE } from '@hedgeset/formats';
import { randomIndex, seededRandom, shuffled } from '@hedgeset/stats';
import { mnistNumbers } from '../support/data';
import { range } from '../support/random-spaces';
import { duration, secondsAwaiting, tableHead, tableRow } from './measure';

const LEAVES = 20_000;

/** Made-up scores that fall off steeply with rank, over classes that lie near each other. */
function syntheticRows(space, count, listed, random) {
  return range(count).map(() => {
    const centre = randomIndex(LEAVES, random);
    const near = range(60).map((i) => (centre + i) % LEAVES);
    const weights = new Float64Array(LEAVES).map(() => 1e-7 * random() ** 4);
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

function largeHierarchies(random) {
  const table = gunzipSync(readFileSync(packageFile(...WORDNET_TABLE))).toString();
  const nouns = table.split('\n').map((line) => `n${line.slice(0, 8)}`);
  const leaves = range(LEAVES).map((leaf) => `0/${leaf}`);
  const edges = range(5).flatMap((level) =>
    range(Math.ceil(LEAVES / 8 ** level)).map((node) => [
      `${level + 1}/${node >> 3}`,
      `${level}/${node}`,
    ]),
  );
  return {
    tree: hierarchy({ leaves, edges }),
    wordnet: wordnet(shuffled(nouns, random).slice(0, LEAVES).sort()),
  };
}

export async function run() {
  const random = seededRandom(0);
  const { tree, wordnet: nouns } = largeHierarchies(random);
  const numbers = await mnistNumbers(6);
  const cases = [
    ['6 digits, MNIST', digits(6), 'price', numbers],
    ['6 digits, MNIST', digits(6), 'mass', numbers],
    ['20,000-leaf tree, top-10', tree, 'price', syntheticRows(tree, 1000, 10, random)],
    ['20,000-leaf tree, every score', tree, 'price', syntheticRows(tree, 400, 0, random)],
    ['20,000-leaf tree, every score', tree, 'mass', syntheticRows(tree, 400, 0, random)],
    ['20,000 WordNet nouns, top-10', nouns, 'price', syntheticRows(nouns, 1000, 10, random)],
    ['20,000 WordNet nouns, every score', nouns, 'price', syntheticRows(nouns, 200, 0, random)],
  ];
  tableHead('Space and rows, m = 4', 'Rule', 'Calibration, a row', 'Prediction, a row', 'Coverage');
  for (const [name, space, rule, rows] of cases) {
    const half = Math.floor(rows.length / 2);
    let model, evaluation;
    const calibration = await secondsAwaiting(async () => {
      model = await calibrate({ space, rule, rows: rows.slice(0, half), fit: 'none', threads: 1 });
    });
    await model.predict(rows[0]);
    const prediction = await secondsAwaiting(async () => {
      evaluation = await model.evaluate(rows.slice(half), { threads: 1 });
    });
    tableRow(
      name,
      rule,
      duration(calibration / half),
      duration(prediction / half),
      evaluation.coverage.toFixed(3),
    );
  }
}
