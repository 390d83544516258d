import { seededRandom, shuffled, sum } from '@hedgeset/stats';
import { dataRows } from './data';
import { range } from './random-spaces';

const WORDINGS = [
  [[], '', []],
  [['Answer', ':'], ' ', ['.']],
  [['The', ' answer', ' is', ' **'], '', ['**', ',', ' a', ' safe', ' choice']],
];
const sure = (token) => ({ token, logprob: 0, top_logprobs: [{ token, logprob: 0 }] });

/** A chat completion whose letter has the row's probabilities as its alternatives. */
export function asChatReply({ scores, ...row }, position) {
  const [before, space, after] = WORDINGS[position % WORDINGS.length];
  const top_logprobs = Object.entries(scores)
    .filter(([, chance]) => chance > 0)
    .map(([letter, chance]) => ({ token: space + letter, logprob: Math.log(chance) }))
    .sort((a, b) => b.logprob - a.logprob);
  const content =
    top_logprobs.length === 0
      ? [sure('Sorry')]
      : [...before.map(sure), { ...top_logprobs[0], top_logprobs }, ...after.map(sure)];
  const message = { content: content.map(({ token }) => token).join('') };
  return { ...row, response: { choices: [{ message, logprobs: { content } }] } };
}

/** Ten letters drawn by the row's probabilities. */
export function asSamples({ scores, ...row }, position) {
  const random = seededRandom(position);
  const draw = () => {
    let left = random() * sum(Object.values(scores));
    return Object.keys(scores).find((letter) => (left -= scores[letter]) < 0) ?? null;
  };
  return { ...row, samples: range(10).map(draw) };
}

/** The MMLU rows, each written by `write`, in halves. The halves do not depend on `write`. */
export async function choiceSplits(count, write = (row) => row) {
  const all = (await dataRows('choices/mmlu-gpt4o-mini.jsonl.gz')).map(write);
  return range(count).map((seed) => {
    const rows = shuffled(all, seededRandom(seed));
    return { seed, rows: rows.slice(0, all.length / 2), test: rows.slice(all.length / 2) };
  });
}
