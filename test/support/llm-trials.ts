import { allowedMisses, atMostMisses, isMissedAt, lastPassingStep } from '@hedgeset/walk';
import { calibrate } from '@hedgeset/public';
import { CodeParser, coversProgram, keptFractionOf } from '@hedgeset/dag';
import { readCode } from '@hedgeset/kinds/code/samples';
import { costedCode } from '@hedgeset/kinds/code/token-costs';
import { holeProblem, holesAt, LAST_STEP, missedSpansOn } from '@hedgeset/solver';
import { seededRandom, shuffled, sum } from '@hedgeset/stats';
import { dataRows } from './data';
import { range } from './random-spaces';

const average = (values) => sum(values) / values.length;

/** The rows of both files, split again at random in the same sizes. */
export async function resplits(name, count) {
  const [first, second] = [
    await dataRows(`${name}.calibration.jsonl`),
    await dataRows(`${name}.test.jsonl`),
  ];
  return splitsOf([...first, ...second], first.length, count);
}

/** Two thirds of one file to calibrate on, and the rest to measure. */
export async function resplitsOf(file, count) {
  const all = await dataRows(file);
  return splitsOf(all, Math.round((2 * all.length) / 3), count);
}

function splitsOf(all, size, count) {
  return range(count).map((seed) => {
    const rows = shuffled(all, seededRandom(seed));
    return { seed, rows: rows.slice(0, size), test: rows.slice(size) };
  });
}

export async function meanOver(splits, options) {
  const runs = [];
  for (const { seed, rows, test } of splits) {
    runs.push(
      await (
        await calibrate({ ...options, rows, seed, threads: 1 })
      ).evaluate(test, { threads: 1 }),
    );
  }
  return Object.fromEntries(
    ['coverage', 'meanSize', 'meanKeptFraction', 'answeredShare'].map((key) => [
      key,
      average(runs.map((run) => run[key]).filter((value) => value !== null)),
    ]),
  );
}

/** The shortest single interval that holds `share` of the labels, chosen with hindsight. */
export function bestFixedInterval(rows, share) {
  const labels = rows.map(({ label }) => label).sort((a, b) => a - b);
  const held = Math.ceil(share * labels.length);
  return Math.min(...labels.slice(held - 1).map((last, i) => last - labels[i] + 1));
}

/**
 * The baseline for code: cut the nodes with the costliest tokens one by one until the kept cost is
 * within a budget. One hole too many joins the two neighbours with the smallest common subtree.
 */
function greedyPath(problem, tokenCost, maxNodes) {
  const { tree } = problem;
  const holds = (outer, inner) => outer <= inner && inner < tree.subtreeEnd[outer];
  const around = (node, other = node) =>
    tree.nodes[node].canBeHole && holds(node, other) ? node : around(tree.parent[node], other);
  const plus = (holes, hole) =>
    [...holes.filter((other) => !holds(hole, other)), hole].sort((a, b) => a - b);
  const chain = [[]];
  for (const node of range(tree.nodeCount).sort((a, b) => tokenCost[b] - tokenCost[a])) {
    if (chain.at(-1).some((hole) => holds(hole, node))) continue;
    let holes = plus(chain.at(-1), around(node));
    if (holes.length > maxNodes) {
      const joins = holes.slice(1).map((hole, i) => around(holes[i], hole));
      holes = plus(holes, joins.sort((a, b) => tree.size[a] - tree.size[b])[0]);
    }
    chain.push(holes);
  }
  const points = chain.reverse().map((holes) => holesAt(problem, holes));
  const path = points.map((selection, i) => ({
    step: i === 0 ? 0 : Math.max(1, problem.cost[0] - selection.mass),
    selection,
  }));
  return tree.nodeCount === 1
    ? path.slice(0, 1)
    : path.filter(({ step }, i) => step !== path[i + 1]?.step);
}

export async function greedyMeanOver(splits, { epsilon, maxNodes }) {
  const parser = await CodeParser.for('python');
  const known = new Map();
  for (const row of [...splits[0].rows, ...splits[0].test]) {
    const { parsed, tree, tokenCost } = costedCode(parser, readCode(row));
    const path = greedyPath(holeProblem(tree, tokenCost), tokenCost, maxNodes);
    const truth = parser.parse(row.prefix ?? '', row.label).root;
    const keptAt = (step) =>
      keptFractionOf(tree, path.findLast((point) => point.step <= step).selection.nodes);
    known.set(row, {
      keptAt,
      spans: missedSpansOn(path, ({ nodes }) => coversProgram(parsed.root, tree, nodes, truth)),
    });
  }
  const runs = splits.map(({ rows, test }) => {
    const step = lastPassingStep(
      rows.map((row) => known.get(row).spans),
      atMostMisses(allowedMisses(rows.length, { epsilon })),
      LAST_STEP,
    );
    return [
      test.map((row) => Number(!isMissedAt(known.get(row).spans, step))),
      test.map((row) => known.get(row).keptAt(step)),
    ].map(average);
  });
  return {
    coverage: average(runs.map(([coverage]) => coverage)),
    meanKeptFraction: average(runs.map(([, kept]) => kept)),
  };
}

/** One file's rows, split at random into 110 to calibrate on and the rest. */
export async function sampleSplits(name, count) {
  const all = await dataRows(`code/${name}.jsonl.gz`);
  return range(count).map((seed) => {
    const rows = shuffled([...all], seededRandom(seed));
    return { seed, rows: rows.slice(0, 110), test: rows.slice(110) };
  });
}

/** Runs `work` with each text parsed only once, as re-splits meet the same rows again and again. */
export async function parsingOnce(work) {
  const { find } = CodeParser.prototype;
  const byPrefix = new Map();
  CodeParser.prototype.find = function (prefix, text) {
    if (!byPrefix.has(prefix)) byPrefix.set(prefix, new Map());
    const known = byPrefix.get(prefix);
    if (!known.has(text)) known.set(text, find.call(this, prefix, text));
    return known.get(text);
  };
  try {
    return await work();
  } finally {
    CodeParser.prototype.find = find;
  }
}
