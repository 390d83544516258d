// Completes a line of code, marking what the model is unsure of, or says "not sure". See docs/code.md.
import { sample, serveEndpoint } from './endpoint';

serveEndpoint('prefix', async (prefix, { client, llm, model }) => {
  // The guarantee holds only if the calibration rows came from this very request.
  const samples = await sample(async (n) => {
    const { choices } = await client.completions.create({
      model: llm,
      prompt: prefix,
      n,
      temperature: 0.8,
      max_tokens: 64,
      stop: '\n',
    });
    return choices.map(({ text }) => text);
  });
  const {
    abstained = false,
    text,
    snippet,
    keptFraction,
  } = await model.predict({ prefix, samples });
  const answer = abstained ? { text: 'not sure' } : { text, snippet, keptFraction };
  return { ...answer, abstained, guarantee: model.guarantee.statement };
});
