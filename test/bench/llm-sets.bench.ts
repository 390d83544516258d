import { code, years } from '@hedgeset/public';
import { bestFixedInterval, greedyMeanOver, meanOver, resplits } from '../support/llm-trials';
import { tableHead, tableRow } from './measure';
import { yearBaselines } from './simple-baselines';

const percent = (share) => `${(100 * share).toFixed(1)}%`;

export async function run() {
  const questions = await resplits('years/mistral', 50);
  tableHead('Years, m = 2, ε 0.1', 'Coverage', 'Years a set');
  for (const rule of ['price', 'mass']) {
    const { coverage, meanSize } = await meanOver(questions, {
      space: years(1000, 2029),
      maxNodes: 2,
      rule,
    });
    tableRow(rule, percent(coverage), meanSize.toFixed(1));
  }
  for (const { name, coverage, size } of yearBaselines(questions, years(1000, 2029), 0.1))
    tableRow(name, percent(coverage), size.toFixed(1));
  tableRow(
    'best fixed interval',
    '90%',
    bestFixedInterval([...questions[0].rows, ...questions[0].test], 0.9),
  );

  const variants = [
    ['price', 'fitted'],
    ['mass', 'fitted'],
    ['price', 'tokens'],
    ['mass', 'tokens'],
  ];
  tableHead(
    'Code, m = 4: kept (coverage)',
    'ε',
    ...variants.map((variant) => variant.join(', ')),
    'greedy',
  );
  for (const name of ['mbpp', 'next-line']) {
    const splits = await resplits(`code/${name}`, 30);
    for (const epsilon of [0.1, 0.2, 0.5]) {
      const results = [];
      for (const [rule, cost] of variants)
        results.push(await meanOver(splits, { space: code('python'), epsilon, rule, cost }));
      results.push(await greedyMeanOver(splits, { epsilon, maxNodes: 4 }));
      tableRow(
        name,
        epsilon,
        ...results.map((r) => `${percent(r.meanKeptFraction)} (${percent(r.coverage)})`),
      );
    }
  }
}
