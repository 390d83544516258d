import { flat } from '@hedgeset/public';
import { asChatReply, asSamples, choiceSplits } from '../support/llm-choices';
import { meanOver } from '../support/llm-trials';
import { tableHead, tableRow } from './measure';

export async function run() {
  tableHead('MMLU, ε 0.1', 'Coverage', 'Classes a set');
  for (const [name, write, fit] of [
    ['scores'],
    ['chat replies', asChatReply],
    ['ten samples', asSamples],
    ['ten samples, `--fit none`', asSamples, 'none'],
  ]) {
    const splits = await choiceSplits(30, write);
    const { coverage, meanSize } = await meanOver(splits, { space: flat([...'ABCD']), fit });
    tableRow(name, `${(100 * coverage).toFixed(2)}%`, meanSize.toFixed(3));
  }
}
