import { calibrate, flat } from '@hedgeset/public';
import { drawRows, priorFor } from '@hedgeset/label-shift';
import { normalise, seededRandom, shuffled } from '@hedgeset/stats';
import { range } from '../support/random-spaces';
import { DATA_SETS } from '../support/real-pools';
import { checkFigure, mean, tableHead, tableRow, times } from './measure';

// DRAWS and SPACES shorten a run. COUNTS=1 also calibrates on predicted counts alone, as `adapt` does.
const DRAWS = Number(process.env.DRAWS ?? 10);
const SPACES = (process.env.SPACES ?? 'flat,hierarchy').split(',');
const ROWS = 20_000;

const best = (scores) => Object.keys(scores).reduce((a, b) => (scores[b] > scores[a] ? b : a));
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function withCpuSeconds(action) {
  const start = process.cpuUsage();
  const result = await action();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

/** Source rows, the target's pool and the test pool share no image. */
export async function run() {
  const { space, rows } = await DATA_SETS.imagenet();
  const { leaves } = space;
  const errors = new Float64Array(leaves.length);
  for (const { scores, label } of rows) errors[label] += Number(best(scores) !== leaves[label]);
  const mixes = {
    Unchanged: () => normalise(errors.map(() => 1)),
    'Dirichlet 0.1': (random) => priorFor({ kind: 'dirichlet', alpha: 0.1 }, leaves.length, random),
    'Towards hard classes': () => normalise(errors.map((count) => count + 1)),
  };
  const spaces = { flat: { space: flat(leaves) }, hierarchy: { space, maxNodes: 4 } };

  tableHead('ImageNet top five, ε 0.05', 'Shift ignored', 'wcp', 'Size', 'Time', 'wcp from counts');
  for (const name of SPACES) {
    const runs = Object.fromEntries(Object.keys(mixes).map((mix) => [mix, []]));
    for (const seed of range(DRAWS)) {
      const random = seededRandom(seed);
      const all = shuffled(rows, random);
      const [source, others] = [all.slice(0, ROWS), all.slice(ROWS)];
      const options = { ...spaces[name], rows: source, epsilon: 0.05, threads: 1, seed };
      const [plain, plainSeconds] = await withCpuSeconds(() => calibrate(options));
      for (const [mix, priorOf] of Object.entries(mixes)) {
        const prior = priorOf(random);
        const [target, test] = [ROWS, ROWS / 4].map((count, half) => {
          const pool = others.filter((_, i) => i % 2 === half);
          const labels = pool.map(({ label }) => label);
          const present = new Set(labels);
          const shares = normalise(prior.map((share, k) => (present.has(k) ? share : 0)));
          return drawRows(labels, shares, count, random).map((i) => pool[i]);
        });
        const shifted = { ...options, shiftMethod: 'wcp' };
        const [model, seconds] = await withCpuSeconds(() => calibrate({ ...shifted, target }));
        const models = [plain, model];
        if (process.env.COUNTS) {
          const trafficCounts = leaves.map(() => 0);
          for (const { scores } of target) trafficCounts[leaves.indexOf(best(scores))]++;
          models.push(await calibrate({ ...shifted, trafficCounts }));
        }
        const results = [];
        for (const each of models) results.push(await each.evaluate(test, { threads: 1 }));
        runs[mix].push({ results, time: seconds / plainSeconds });
      }
    }
    for (const [mix, all] of Object.entries(runs)) report(name, mix, all);
  }
}

function report(space, mix, runs) {
  const [ignored, wcp, counted] = runs[0].results.map((_, i) => ({
    missed: mean(runs.map(({ results }) => 1 - results[i].coverage)),
    size: mean(runs.map(({ results }) => results[i].meanSize)),
  }));
  const cell = (each) => (each ? `${percent(each.missed)}, ${each.size.toFixed(2)}` : '');
  const [size, time] = [wcp.size / ignored.size, mean(runs.map((each) => each.time))];
  tableRow(`${mix}, ${space}`, cell(ignored), cell(wcp), times(size), times(time), cell(counted));
  if (space !== 'flat') return;
  checkFigure('at most 5 times the plain calibration', time <= 5, times(time));
  if (mix === 'Unchanged') return checkFigure('sets at most 1.25×', size <= 1.25, times(size));
  checkFigure('at most 5.5% missed', wcp.missed <= 0.055, percent(wcp.missed));
  if (mix === 'Dirichlet 0.1') checkFigure('sets at most 0.45×', size <= 0.45, times(size));
  else checkFigure('ignoring it misses over 7%', ignored.missed > 0.07, percent(ignored.missed));
}
