import { writeFileSync } from 'node:fs';
import { code, compare, digits, years } from '@hedgeset/public';
import { dataRows, mnistNumbers } from '../support/data';
import { DATA_SETS } from '../support/real-pools';
import { tableHead, tableRow } from './measure';

const GRID = {
  fit: 'none',
  epsilons: [0.05, 0.1, 0.15, 0.2],
  deltas: [0.1, 0.01, 0.001],
  splits: 5,
};
const CAPS = [1, 2, 4, 8];
const RULES = ['price', 'mass', 'nested-greedy', 'climb', 'lac', 'randomised-aps'];
const NESTED_SUBSET = { rows: 200, epsilons: [0.1], deltas: [0.01], maxNodes: [4] };
const IMAGENET_ROWS = 2000;
const WHOLE_GRID_FILE = 'paper-grid.json';

const bothFiles = async (name) => [
  ...(await dataRows(`${name}.calibration.jsonl`)),
  ...(await dataRows(`${name}.test.jsonl`)),
];

const DOMAINS = {
  'MNIST, 2 digits': async () => ({
    space: digits(2),
    rows: await mnistNumbers(2),
    hasNested: true,
  }),
  GoEmotions: async () => ({ ...(await DATA_SETS.goemotions()), hasNested: true }),
  async ImageNet() {
    const { space, rows } = await DATA_SETS.imagenet();
    return { space, rows: rows.slice(0, IMAGENET_ROWS) };
  },
  Years: async () => ({ space: years(1000, 2029), rows: await bothFiles('years/mistral') }),
  // The other methods need classes, which programs do not have.
  MBPP: async () => ({
    space: code('python'),
    rows: await bothFiles('code/mbpp'),
    rules: ['price', 'mass'],
  }),
};

const percent = (share) => `${(100 * share).toFixed(1)}%`;

function cell(result) {
  if (!result) return '–';
  const size =
    result.meanKeptFraction === undefined
      ? Number(result.meanSize.toPrecision(3))
      : `${percent(result.meanKeptFraction)} kept`;
  return `${size} (${percent(result.coverage)})`;
}

/** Leaves out the corner of the grid that a small domain has too few rows for. */
async function wholeGrid(options) {
  try {
    return (await compare({ ...options, ...GRID })).results;
  } catch (error) {
    if (error.code !== 'too_few_rows') throw error;
    const [strictest, ...others] = GRID.epsilons;
    const parts = [
      { epsilons: others },
      { epsilons: [strictest], deltas: GRID.deltas.slice(0, -1) },
    ];
    return (
      await Promise.all(parts.map((part) => compare({ ...options, ...GRID, ...part })))
    ).flatMap(({ results }) => results);
  }
}

export async function run() {
  const everything = {};
  const subsets = [];
  tableHead('Mean size (coverage)', 'm', 'ε', 'δ', ...RULES);
  for (const [name, load] of Object.entries(DOMAINS)) {
    const { hasNested, ...domain } = await load();
    const results = (everything[name] = await wholeGrid({
      rules: RULES,
      maxNodes: CAPS,
      ...domain,
    }));
    // Like the paper's figures, the table varies one setting at a time.
    const settings = [
      ...CAPS.map((m) => [m, 0.1, 0.01]),
      [4, 0.05, 0.01],
      [4, 0.2, 0.01],
      [4, 0.1, 0.001],
    ];
    for (const [m, epsilon, delta] of settings) {
      const here = results.filter(
        (r) => (r.maxNodes ?? m) === m && r.epsilon === epsilon && r.delta === delta,
      );
      tableRow(
        name,
        m,
        epsilon,
        delta,
        ...RULES.map((rule) => cell(here.find((r) => r.rule === rule))),
      );
    }
    if (hasNested) subsets.push([name, domain]);
  }
  writeFileSync(WHOLE_GRID_FILE, JSON.stringify(everything));

  const all = Object.values(everything).flat();
  const short = all.filter(({ coverage, epsilon }) => Number(coverage.toFixed(9)) < 1 - epsilon);
  console.log(
    `\n${short.length} of ${all.length} settings have a mean coverage under 1 − ε. All are in ${WHOLE_GRID_FILE}.`,
  );

  const rules = ['nested', ...RULES];
  tableHead(`First ${NESTED_SUBSET.rows} rows, m = 4, ε 0.1, δ 0.01`, ...rules);
  for (const [name, { space, rows }] of subsets) {
    const { results } = await compare({
      ...GRID,
      ...NESTED_SUBSET,
      space,
      rules,
      rows: rows.slice(0, NESTED_SUBSET.rows),
    });
    tableRow(name, ...results.map(cell));
  }
}
