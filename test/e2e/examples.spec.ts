import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { codeLines, yearQuestions } from '../support/llm-rows';
import * as replies from '../support/replies';
import { startListening } from '../support/server';

const work = scratch();
const line = { tokens: ['return', ' x', ' +', ' 1'], token_logprobs: [0, -4, 0, 0] };
const requests = [];

// A mock of an OpenAI-compatible server. It fails each first try, and never answers "stall".
const mock = createServer(async (request, response) => {
  const body = await json(request);
  requests.push({ ...body, key: request.headers.authorization });
  if (JSON.stringify(body).includes('stall')) return;
  if (request.headers['x-stainless-retry-count'] === '0')
    return void response.writeHead(503, { 'retry-after-ms': '1' }).end();
  const reply =
    request.url === '/v1/completions'
      ? { choices: [{ text: line.tokens.join(''), logprobs: line }] }
      : replies.chat;
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
});

beforeAll(() => once(mock.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => (mock.closeAllConnections(), mock.close(), work.remove()));

function startExample(name, flags, rows) {
  work.write('rows.jsonl', jsonLines(rows));
  work.json(`calibrate ${flags} --scores rows.jsonl --out ${name}.json`);
  return startListening(['--import', 'tsx', `examples/${name}-endpoint.ts`], {
    OPENAI_BASE_URL: `http://127.0.0.1:${mock.address().port}/v1`,
    OPENAI_API_KEY: 'mock-key',
    LLM_MODEL: 'mock',
    LLM_TIMEOUT_MS: '1000',
    HEDGESET_MODEL: work.path(`${name}.json`),
    PORT: '0',
  });
}

it('answers a question with the intervals that predict gives for the reply', async () => {
  const endpoint = await startExample(
    'years',
    '--space years:1900-2029 --max-nodes 2',
    yearQuestions(100, seededRandom(0)),
  );
  try {
    const { body } = await endpoint.call('POST', '/', { question: 'When?' });
    const { stdout } = work.run('predict --model years.json --scores -', {
      input: jsonLines([{ response: replies.chat }]),
    });
    expect(stdout).toMatch(/^0: 19\d\d–19\d\d/);
    expect(`0: ${body.answer}\n`).toBe(stdout);
    expect(requests.at(-1)).toMatchObject({ key: 'Bearer mock-key', logprobs: true });
    expect((await endpoint.call('POST', '/', {})).status).toBe(400);
    expect(await endpoint.call('POST', '/', { question: 'stall' })).toMatchObject({
      status: 502,
      body: { error: 'Request timed out.' },
    });
  } finally {
    await endpoint.stop();
  }
});

it('completes a line with a snippet', async () => {
  const endpoint = await startExample(
    'snippet',
    '--space code:python --cost tokens --epsilon 0.2',
    codeLines(200, seededRandom(0)),
  );
  try {
    const { body } = await endpoint.call('POST', '/', { prefix: 'def f(x):\n    ' });
    expect(body).toMatchObject({ text: 'return ?? + 1', snippet: 'return ${1:x} + 1' });
  } finally {
    await endpoint.stop();
  }
});
