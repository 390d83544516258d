// Completes a line of code, marking what the model is unsure of. See docs/code.md.
import { serveEndpoint } from './endpoint';

serveEndpoint('prefix', async (prefix, { client, llm, model }) => {
  // The guarantee holds only if the calibration rows came from this very request.
  const response = await client.completions.create({
    model: llm,
    prompt: prefix,
    temperature: 0,
    max_tokens: 64,
    stop: '\n',
    logprobs: 1,
  });
  const { text, snippet, keptFraction } = await model.predict({ prefix, response });
  return { text, snippet, keptFraction, guarantee: model.guarantee.statement };
});
