import { code } from '@hedgeset/public';
import { meanOver, parsingOnce, sampleSplits } from '../support/llm-trials';
import { tableHead, tableRow } from './measure';
import { codeBaselines } from './simple-baselines';

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const untested = (rows) => rows.map((row) => ({ ...row, passed: undefined }));

export async function run() {
  tableHead(
    'Samples, m = 4: kept (coverage)',
    'ε',
    'any that passed',
    'the same, fitted',
    'reference alone',
    'whole or nothing',
    'leading lines',
  );
  for (const [name, language] of [
    ['humaneval-gpt4', 'python'],
    ['humaneval-codegen', 'python'],
    ['humaneval-js-codex', 'javascript'],
  ]) {
    const splits = await sampleSplits(name, 30);
    const plain = splits.map(({ seed, rows, test }) => ({
      seed,
      rows: untested(rows),
      test: untested(test),
    }));
    await parsingOnce(async () => {
      for (const epsilon of [0.1, 0.2]) {
        const options = { space: code(language), epsilon };
        const results = [
          await meanOver(splits, options),
          await meanOver(splits, { ...options, cost: 'fitted' }),
          await meanOver(plain, options),
          ...(await codeBaselines(splits, language, epsilon)),
        ];
        tableRow(
          name,
          epsilon,
          ...results.map((r) => `${percent(r.meanKeptFraction)} (${percent(r.coverage)})`),
        );
      }
    });
  }
}
