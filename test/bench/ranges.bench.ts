import { calibrate, dates, numbers, years } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { meanOver, resplits, resplitsOf } from '../support/llm-trials';
import { range } from '../support/random-spaces';
import { checkFigure, median, secondsAwaiting, times } from './measure';

const SPLITS = 100;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const shown = ({ meanSize, coverage }) => `${meanSize.toFixed(2)}, ${percent(coverage)} covered`;

export async function run() {
  const questions = await resplits('years/mistral', SPLITS);
  const space = years(1000, 2029);
  const plain = await meanOver(questions, { space });
  checkFigure('at most 47 years a set', plain.meanSize <= 47, shown(plain));
  const sure = await meanOver(questions, { space, maxSize: 11, epsilon: 0.25, delta: 0.1 });
  checkFigure(
    'at least 55% are answered within 11 years',
    sure.answeredShare >= 0.55,
    `${percent(sure.answeredShare)}; ${shown(sure)}`,
  );

  const puzzles = await meanOver(await resplitsOf('dates/bigbench-codex.jsonl.gz', SPLITS), {
    space: dates('1890-01-01', '2029-12-31'),
    maxNodes: 2,
    epsilon: 0.15,
  });
  checkFigure('at most 15 days a set on date puzzles', puzzles.meanSize <= 15, shown(puzzles));
  const days = await meanOver(await resplitsOf('dates/nq-mistral.jsonl.gz', SPLITS), {
    space: dates('1000-01-01', '2029-12-31'),
    maxNodes: 2,
    epsilon: 0.15,
  });
  console.log(`Days a set on Natural Questions: ${shown(days)}`);
  const amounts = await meanOver(await resplitsOf('numbers/svamp-codex.jsonl.gz', SPLITS), {
    space: numbers(0, 1e8, 1),
    maxNodes: 3,
  });
  checkFigure('at most 1.5 values a set on word problems', amounts.meanSize <= 1.5, shown(amounts));
  await lengthOfTheRange();
}

/** The same answers, on a short line and a long one. */
async function lengthOfTheRange() {
  const random = seededRandom(0);
  const rows = range(2000).map(() => {
    const label = 100 + Math.floor(800 * random());
    return {
      label,
      samples: range(10).map(() => label + Math.round(60 * (random() - 0.5) * random() ** 3)),
    };
  });
  const seconds = { short: [], long: [] };
  for (let round = 0; round < 5; round++) {
    for (const [name, last] of [
      ['short', 1e3],
      ['long', 1e8],
    ]) {
      const job = async () =>
        (await calibrate({ space: numbers(0, last, 1), rows, threads: 1 })).evaluate(rows, {
          threads: 1,
        });
      seconds[name].push(await secondsAwaiting(job));
    }
  }
  const ratio = median(seconds.long) / median(seconds.short);
  checkFigure('10^8 steps cost at most 3 times what 10^3 do', ratio <= 3, times(ratio));
}
