// Answers "when?" with a few intervals, or with "not sure". See docs/years.md.
import { describeSet } from 'hedgeset';
import { sample, serveEndpoint } from './endpoint';

serveEndpoint('question', async (question, { client, llm, model }) => {
  // The guarantee holds only if the calibration rows came from this very request.
  const samples = await sample(async (n) => {
    const { choices } = await client.chat.completions.create({
      model: llm,
      messages: [
        { role: 'system', content: 'Answer with a year and nothing else.' },
        { role: 'user', content: question },
      ],
      n,
      temperature: 1,
      max_tokens: 12,
    });
    return choices.map(({ message }) => message.content ?? '');
  });
  const set = await model.predict({ samples });
  // With no year read, a model that cannot abstain still has a set, and its promise counts that set.
  return {
    answer: set.abstained ? 'not sure' : describeSet(set),
    abstained: set.abstained ?? false,
    intervals: set.nodes.map(({ from, to }) => ({ from, to })),
    guarantee: model.guarantee.statement,
  };
});
