// Trains the demo's classifier on the definitions in Debian's wordnet-base: `npm run data`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DEMO_FILE, type DemoFile, type DemoRow } from '@hedgeset/public/internal';
import { packageFile } from '@hedgeset/formats';
import { seededRandom, shuffled } from '@hedgeset/stats';
import { trainClassifier } from './text-classifier';
import { readNouns, readSenses } from './wordnet-database';

/** Nouns, each with its sense number where that is not the first. */
const CLASSES =
  `dog feline horse antelope rodent primate#2 bat whale#2 marsupial bird_of_prey waterfowl
  songbird seabird wading_bird snake lizard frog shark percoid_fish beetle butterfly moth crustacean
  mollusk worm conifer oak#2 palm#3 fruit_tree grass orchid fern fungus vine bread cake#3 cheese sauce
  soup wine liquor candy vegetable edible_fruit car ship boat aircraft stringed_instrument
  wind_instrument gun knife hat shoe coat chair table#2 house fabric`.split(/\s+/);
const SCORES_KEPT = 12;

const senses = readSenses();
const classes = CLASSES.map((entry) => {
  const [word, sense = '1'] = entry.split('#');
  return senses.get(word)![Number(sense) - 1];
});
const { synsets } = readNouns();
const hypernyms = new Map(synsets.map((synset) => [synset.offset, synset.hypernyms]));
const classesAbove = (offset: string): string[] =>
  hypernyms
    .get(offset)!
    .flatMap((parent) => (classes.includes(parent) ? parent : classesAbove(parent)));

const random = seededRandom(0);
const examples = shuffled(
  synsets.flatMap(({ offset, words, gloss }) => {
    const above = [...new Set(classesAbove(offset))];
    const text = gloss.split(/; "/)[0];
    return above.length === 1 ? { word: words[0], text, column: classes.indexOf(above[0]) } : [];
  }),
  random,
);
const quarter = Math.floor(examples.length / 4);
const classify = trainClassifier(examples.slice(2 * quarter), classes.length, random);

const ids = classes.map((offset) => `n${offset}`);
const rows = examples.slice(0, 2 * quarter).map(({ word, text, column }): DemoRow => {
  const best = Array.from(
    classify(text),
    (score, other) => [ids[other], Number(score.toPrecision(4))] as const,
  )
    .sort((a, b) => b[1] - a[1])
    .slice(0, SCORES_KEPT);
  return { id: word, text, scores: Object.fromEntries(best), label: ids[column] };
});
const file: DemoFile = {
  classes: ids,
  calibration: rows.slice(0, quarter),
  test: rows.slice(quarter),
};
const path = packageFile(...DEMO_FILE);
mkdirSync(dirname(path), { recursive: true });
writeFileSync(path, gzipSync(JSON.stringify(file), { level: 9 }));
console.log(`Trained on ${examples.length - rows.length} definitions and scored ${rows.length}.`);
