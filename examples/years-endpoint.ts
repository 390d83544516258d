// Answers "when?" with a few intervals. See docs/years.md.
import { describeSet } from 'hedgeset';
import { serveEndpoint } from './endpoint';

serveEndpoint('question', async (question, { client, llm, model }) => {
  // The guarantee holds only if the calibration rows came from this very request.
  const response = await client.chat.completions.create({
    model: llm,
    messages: [
      { role: 'system', content: 'Answer with a year and nothing else.' },
      { role: 'user', content: question },
    ],
    temperature: 0,
    max_tokens: 12,
    logprobs: true,
    top_logprobs: 20,
  });
  const set = await model.predict({ response });
  return {
    answer: describeSet(set),
    intervals: set.nodes.map(({ from, to }) => ({ from, to })),
    guarantee: model.guarantee.statement,
  };
});
