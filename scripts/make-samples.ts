// Makes the made-up rows that `hedgeset demo --files` writes.
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';

const random = seededRandom(0);
const rounded = (value: number): number => Number(value.toFixed(4));

/** Right half the time, near most of the rest, and sometimes without an answer. */
function question(): object {
  const label = 1930 + randomIndex(80, random);
  const belief = label + (random() < 0.5 ? 0 : randomIndex(13, random) - 6);
  const answers = [
    `${belief}`,
    `in May ${belief}`,
    `${belief + randomIndex(5, random) - 2}`,
    'no idea',
  ];
  return {
    samples: Array.from({ length: 5 }, () => answers[randomIndex(answers.length, random)]),
    label,
  };
}

/** Less often right about a name the less sure it is of it. */
function completion(): object {
  const tokens = ['return', ' count', ' +', ' step'];
  const chances = tokens.map((_, i) => (i % 2 === 1 ? 1 - 0.9 * random() ** 3 : 1));
  const label = tokens.map((token, i) => (random() < chances[i] ? token : ' total')).join('');
  return {
    prefix: 'def advance(count, step, total):\n    ',
    tokens,
    logprobs: chances.map((p) => rounded(Math.log(p))),
    label,
  };
}

/** A router that is worst at the rarest of three topics. */
function ticket(): object {
  const topics = ['billing', 'delivery', 'fraud'];
  const truth = random() < 0.15 ? 2 : randomIndex(2, random);
  const odds = topics.map((_, k) =>
    Math.exp(4 * random() + (k !== truth ? 0 : truth === 2 ? 1.5 : 2.5)),
  );
  return {
    scores: Object.fromEntries(topics.map((topic, k) => [topic, rounded(odds[k] / sum(odds))])),
    label: topics[truth],
  };
}

for (const [name, count, make] of [
  ['years', 400, question],
  ['code', 400, completion],
  ['tickets', 4000, ticket],
] as const) {
  const lines = Array.from({ length: count }, () => `${JSON.stringify(make())}\n`);
  writeFileSync(`data/demo/${name}.jsonl.gz`, gzipSync(lines.join('')));
}
