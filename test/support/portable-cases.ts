import { readFileSync } from 'node:fs';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines } from './binary';
import { labelledRows, PETS } from './examples';
import { codeLines, yearQuestions } from './llm-rows';

const random = seededRandom(0);
const labels = labelledRows(5, 60, random).map(({ scores, label }) => ({
  scores: Array.from(scores),
  label,
}));
const python = codeLines(60, random);
const typescript = python.map((row) => ({ ...row, prefix: 'function g(a, b, c) {\n  ' }));
const worded = (write) =>
  Array.from({ length: 60 }, (_, i) => ({
    samples: [write(1900 + i)],
    label: write(1900 + i + (i % 2)),
  }));

const CASES = {
  labels: [labels, '--space pets.json'],
  randomised: [labels, '--method randomised-aps'],
  years: [yearQuestions(60, random), '--space years:1900-2029'],
  dates: [worded((year) => `4 July ${year}`), '--space dates:1800-01-01..2099-12-31'],
  numbers: [
    worded((year) => `$${year}.50`).with(0, { samples: ['fifty-one'], label: 51 }),
    '--space numbers:0..1000000:0.01',
  ],
  highs: [labels, '--space pets.json --solver highs'],
  python: [python, '--space code:python'],
  typescript: [typescript, '--space code:typescript'],
};

/** A model made by the command, some rows, and the sets that the command gives them. */
export function commandCase(work, name) {
  const [unnamed, flags] = CASES[name];
  const rows = unnamed.map((row, i) => ({ id: `row ${i}`, ...row }));
  work.write('pets.json', PETS);
  work.write('rows.jsonl', jsonLines(rows));
  work.json(`calibrate --scores rows.jsonl ${flags} --epsilon 0.2 --out ${name}.json`);
  return {
    file: JSON.parse(readFileSync(work.path(`${name}.json`), 'utf8')),
    rows,
    sets: work.jsonRows(`predict --model ${name}.json --scores rows.jsonl`),
  };
}
