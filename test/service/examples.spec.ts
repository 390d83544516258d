import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { yearQuestions } from '../support/llm-rows';
import { pick } from '../support/random-spaces';
import { startListening } from '../support/server';

const work = scratch();
const requests = [];
const PREFIX = 'def g(a, b, c):\n    ';
const VAGUE_LINES = ['pass', 'x = 1', 'f(y)', 'import os', 'del z'];
const linesEndingIn = (names) => [...names].map((name) => `return f(a, b) + ${name}`);

/** A made-up model that is right about all but the last name, or else has no idea. */
const sampledLines = (count, random) =>
  Array.from({ length: count }, () => {
    const names = Array.from({ length: 6 }, () => pick([...'cccde'], random));
    const [label, ...samples] = linesEndingIn(names);
    return { prefix: PREFIX, samples: random() < 0.4 ? VAGUE_LINES : samples, label };
  });

// A mock of an OpenAI-compatible server. It fails each first try, and never answers "stall".
const mock = createServer(async (request, response) => {
  const body = await json(request);
  requests.push({ ...body, key: request.headers.authorization });
  if (JSON.stringify(body).includes('stall')) return;
  if (request.headers['x-stainless-retry-count'] === '0')
    return void response.writeHead(503, { 'retry-after-ms': '1' }).end();
  const isVague = JSON.stringify(body).includes('vague');
  const lines = isVague ? VAGUE_LINES : linesEndingIn('ccdce');
  // Its chat route ignores `n`, as some servers do.
  const choices =
    request.url === '/v1/completions'
      ? lines.slice(0, body.n).map((text, index) => ({ index, text }))
      : [{ message: { content: isVague ? 'No idea' : '1979' } }];
  const reply = { choices };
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

it('answers a question with the intervals that predict gives for five samples, or "not sure"', async () => {
  const endpoint = await startExample(
    'years',
    '--space years:1900-2029 --max-nodes 2 --max-size 20 --epsilon 0.3',
    yearQuestions(300, seededRandom(0)),
  );
  try {
    const { body } = await endpoint.call('POST', '/', { question: 'When?' });
    const { stdout } = work.run('predict --model years.json --scores -', {
      input: jsonLines([{ samples: Array(5).fill('1979') }]),
    });
    expect(stdout).toMatch(/^0: 19\d\d/);
    expect(`0: ${body.answer}\n`).toBe(stdout);
    // Each request is tried twice.
    expect(requests.map(({ n }) => n)).toEqual([5, 5, ...Array(8).fill(1)]);
    expect(requests.at(-1)).toMatchObject({ key: 'Bearer mock-key' });
    expect((await endpoint.call('POST', '/', { question: 'vague' })).body).toMatchObject({
      answer: 'not sure',
      abstained: true,
      intervals: [],
    });
    expect((await endpoint.call('POST', '/', {})).status).toBe(400);
    expect(await endpoint.call('POST', '/', { question: 'stall' })).toMatchObject({
      status: 502,
      body: { error: 'Request timed out.' },
    });
  } finally {
    await endpoint.stop();
  }
});

it('completes a line with a snippet, or "not sure"', async () => {
  const endpoint = await startExample(
    'snippet',
    '--space code:python --epsilon 0.3 --min-kept 0.5',
    sampledLines(300, seededRandom(0)),
  );
  try {
    const { body } = await endpoint.call('POST', '/', { prefix: PREFIX });
    const { stdout } = work.run('predict --model snippet.json --scores - --json', {
      input: jsonLines([{ prefix: PREFIX, samples: linesEndingIn('ccdce') }]),
    });
    const { text, snippet } = JSON.parse(stdout);
    expect(body).toMatchObject({ text, snippet, abstained: false });
    expect(text).toContain('return f(a, b)');
    expect((await endpoint.call('POST', '/', { prefix: '# vague\n' })).body).toMatchObject({
      text: 'not sure',
      abstained: true,
    });
  } finally {
    await endpoint.stop();
  }
});
