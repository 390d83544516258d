import { calibrate, code, Model, years } from '@hedgeset/public';
import { CodeParser } from '@hedgeset/dag';
import { readCode } from '@hedgeset/kinds/code/samples';
import { costedCode } from '@hedgeset/kinds/code/token-costs';
import { COST_UNIT, holeProblem, holesByHighs, HoleSolver, loadHighs } from '@hedgeset/solver';
import { seededRandom } from '@hedgeset/stats';
import { dataRows } from '../support/data';
import { randomCosts, randomPython } from '../support/llm-rows';
import {
  check,
  duration,
  median,
  secondsAwaiting,
  secondsEach,
  secondsOnce,
  times,
} from './measure';

async function medianSeconds(action) {
  const seconds = [];
  for (let repeat = 0; repeat < 9; repeat++) seconds.push(await secondsAwaiting(action));
  return median(seconds);
}

export async function run() {
  const [parser, highs] = [await CodeParser.for('python'), await loadHighs()];
  const rows = await dataRows('code/mbpp.calibration.jsonl');
  const problems = rows.slice(0, 101).map((row) => {
    const { tree, tokenCost } = costedCode(parser, readCode(row));
    return holeProblem(tree, tokenCost);
  });
  const random = seededRandom(0);
  const lines = (count) => randomPython(count, random).split('\n').slice(0, count).join('\n');
  const completions = [200, 2000].map((count) => randomCosts(lines(count), random));
  const template = (
    await calibrate({ space: code('python'), rows, cost: 'tokens', threads: 1 })
  ).toJSON();

  for (const rule of ['price', 'mass']) {
    const options = { rule, maxNodes: 4 };
    // A twentieth of a nat a node, or a budget of half the completion's cost.
    const stepFor = ({ cost }) => Math.ceil(rule === 'price' ? COST_UNIT / 20 : cost[0] / 2);
    const ours = median(
      problems.map((problem) =>
        secondsEach(() => new HoleSolver(problem, options).solve(stepFor(problem))),
      ),
    );
    const theirs = median(
      problems.map((problem) =>
        secondsOnce(() => holesByHighs(highs, problem, options, stepFor(problem))),
      ),
    );
    check(
      `${rule}: holes are chosen at least 300× faster than on HiGHS (${duration(ours)}, ${times(theirs / ours)})`,
      theirs / ours >= 300,
    );

    const seconds = [];
    for (const row of completions) {
      const threshold =
        rule === 'price' ? 0.5 : -row.logprobs.reduce((sum, logprob) => sum + logprob) / 2;
      const model = Model.fromJSON({ ...template, rule, threshold });
      seconds.push(await medianSeconds(() => model.predict(row)));
    }
    const growth = seconds[1] / seconds[0];
    check(
      `${rule}: 2,000 lines cost at most 15× 200 (${duration(seconds[1])}, ${times(growth)})`,
      growth <= 15,
    );
  }

  const questions = await dataRows('years/mistral.calibration.jsonl');
  for (const space of [years(1000, 2029), years(-3000, 2029)]) {
    let model;
    const calibration = await secondsAwaiting(
      async () => (model = await calibrate({ space, rows: questions, maxNodes: 2, threads: 1 })),
    );
    const prediction = await medianSeconds(() => model.evaluate(questions, { threads: 1 }));
    console.log(
      `years ${space.from} to ${space.to}: ${duration(calibration / questions.length)} a row to calibrate, ${duration(prediction / questions.length)} to predict`,
    );
  }
}
