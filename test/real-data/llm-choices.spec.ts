import { flat } from '@hedgeset/public';
import { asChatReply, choiceSplits } from '../support/llm-choices';
import { meanOver } from '../support/llm-trials';

it('gives the same coverage and size from chat replies as from their scores', async () => {
  const options = { space: flat([...'ABCD']) };
  const direct = await meanOver(await choiceSplits(2), options);
  const replies = await meanOver(await choiceSplits(2, asChatReply), options);
  expect(replies.coverage).toBeGreaterThan(0.89);
  for (const figure of ['coverage', 'meanSize'])
    expect(Math.abs(replies[figure] / direct[figure] - 1)).toBeLessThan(0.02);
});
