import { calibrate, hierarchy, readSpace } from '@hedgeset/public';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { dataFile, dataRows } from '../support/data';
import { drawFrom } from '../support/examples';
import { range } from '../support/random-spaces';
import { checkFigure, duration, mean, times } from './measure';

const SETTINGS = { epsilon: 0.05, maxNodes: 4, threads: 1 };
const DRAWS = 3;

async function cpuSeconds(action) {
  const before = process.cpuUsage();
  await action();
  return sum(Object.values(process.cpuUsage(before))) / 1e6;
}

/** Each node keeps its first parent. */
function spanningTree({ leaves, edges }) {
  const seen = new Set();
  return hierarchy({
    leaves,
    edges: edges.filter(([, child]) => !seen.has(child) && seen.add(child)),
  });
}

/** 2,000 classes under 500 nodes. A larger share adds second parents to the same tree. */
function madeUpDag(share, seed) {
  const random = seededRandom(seed);
  const nodes = [...range(500).map((i) => `g${i}`), ...range(2000).map((i) => `c${i}`)];
  const edges = nodes.slice(1).flatMap((node, i) => {
    const [first, second] = [0, 1].map(() => nodes[randomIndex(Math.min(i + 1, 500), random)]);
    return (random() < share && second !== first ? [first, second] : [first]).map((parent) => [
      parent,
      node,
    ]);
  });
  return hierarchy({ leaves: nodes.slice(500), edges });
}

function topTenRows(count, seed) {
  const random = seededRandom(seed);
  const anyClass = () => `c${randomIndex(2000, random)}`;
  return range(count).map(() => {
    const listed = [...new Set(range(10).map(anyClass))];
    const weights = listed.map(() => random() ** 4);
    const scores = weights.map((weight) => (0.98 * weight) / sum(weights));
    return {
      scores: Object.fromEntries(listed.map((id, i) => [id, scores[i]])),
      label: [...listed, anyClass()][drawFrom([...scores, 0.02], random)],
    };
  });
}

async function geneOntology(name) {
  const space = await readSpace(dataFile(`gene-ontology/${name}.json.gz`));
  const rows = await dataRows(`gene-ontology/${name}.made-up.jsonl.gz`);
  const timed = (options) => cpuSeconds(() => calibrate({ ...SETTINGS, space, rows, ...options }));
  return { space, timed };
}

export async function run() {
  const processes = await geneOntology('process');
  const whole = await processes.timed({});
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const onTree = await processes.timed({ space: spanningTree(processes.space) });
  checkFigure(
    'the processes take at most 10× their spanning tree, in under 1 GB',
    whole <= 10 * onTree && megabytes < 1000,
    `${duration(whole)}, ${times(whole / onTree)}, ${Math.round(megabytes)} MB`,
  );

  const components = await geneOntology('component');
  const [price, mass] = [await components.timed({}), await components.timed({ rule: 'mass' })];
  checkFigure(
    'on the components, the mass rule takes at most 20× the price rule',
    mass <= 20 * price,
    `${duration(mass)}, ${times(mass / price)}`,
  );

  const rows = range(DRAWS).map((seed) => topTenRows(400, seed));
  const aRow = [];
  for (const percent of range(11).map((step) => 5 * step)) {
    const seconds = [];
    for (const seed of range(DRAWS)) {
      const space = madeUpDag(percent / 100, seed);
      seconds.push(await cpuSeconds(() => calibrate({ ...SETTINGS, space, rows: rows[seed] })));
    }
    aRow.push(mean(seconds) / rows[0].length);
  }
  const steepest = Math.max(...aRow.slice(1).map((seconds, i) => seconds / aRow[i]));
  checkFigure(
    'from 0 to 50% of nodes with two parents, no step of 5% makes a row 3× dearer',
    steepest <= 3,
    `at most ${times(steepest)}: ${aRow.map(duration).join(', ')}`,
  );
}
