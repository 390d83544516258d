import { readFileSync } from 'node:fs';
import { answerStart, readReply } from '@hedgeset/rows';
import { collect } from '@hedgeset/pipeline';
import { describeSet, readRows, solve, years } from '.';

const CASES = 'test/fixtures/cases';
const sets = (rows, from = 1800) =>
  collect(solve({ space: years(from, 2029), threshold: 0.05, rows }));
const solved = async (file) => (await sets(readRows(`${CASES}/${file}`))).map(describeSet);
const texts = (reply) => readReply(reply).map(({ text }) => text);
const chat = (content, more = {}) => ({ choices: [{ message: { content, ...more } }] });
const chunk = (content, finish_reason = null) => ({
  choices: [{ delta: { content }, finish_reason }],
});
const sse = (...events) => events.map((event) => `data: ${JSON.stringify(event)}\r\n\r\n`).join('');

describe('recorded cases', () => {
  it.each([
    ['12-reasoning-markers', 5, '1986–1988'],
    ['13-content-as-parts', 2, '1986–1988'],
    ['14-list-of-whole-replies', 2, '1850, 1987'],
  ])('%s is read as its plain form', async (name, count, set) => {
    expect(await solved(`${name}/plain.jsonl`)).toEqual([set]);
    expect(await solved(`${name}/rows.jsonl`)).toEqual(Array(count).fill(set));
  });

  it('takes no reasoning, commentary or failure for an answer', async () => {
    const [cutOff, commentary, failed, usage] = readFileSync(
      `${CASES}/21-unfinished-replies/rows.jsonl`,
      'utf8',
    )
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect((await sets([cutOff], 1900))[0].noEvidence).toBe(true);
    const plain = { tokens: ['1979'], logprobs: [-0.1] };
    const [expected, ...read] = (await sets([plain, commentary, usage], 1900)).map(describeSet);
    expect(expected).toMatch(/^19(?:79|78–1980)$/);
    expect(read).toEqual([expected, expected]);
    await expect(sets([failed])).rejects.toThrow('"boom"');
  });

  it('opens envelopes', async () => {
    for (const name of ['batch', 'tgi', 'stream'])
      expect(await solved(`25-reply-envelopes/${name}.jsonl`)).toEqual(['1986–1988']);
    expect((await sets(readRows(`${CASES}/25-reply-envelopes/batch.jsonl`)))[0].id).toBe('q1');
    await expect(solved('25-reply-envelopes/message.jsonl')).rejects.toThrow('"samples"');
  });
});

it.each([
  ['◁think▷1850◁/think▷1987', '1987'],
  ['<|begin_of_thought|>1850<|end_of_thought|>\n1987', '1987'],
  ['<|START_THINKING|>1850<|END_THINKING|>1987', '1987'],
  ['<seed:think>1850</seed:think>1987', '1987'],
  ['<Thinking>1850</Thinking>\n<reflection>1851</reflection>1987', '1987'],
  ['Sure. <think>1850</think>1987', '1987'],
  ['1850</think>1987', '1987'],
  ['analysisPerhaps 1850.assistantfinal1987', '1987'],
  ['<|channel|>commentary<|message|>1850<|end|>', ''],
  ['[THINK]Perhaps 1850', ''],
  ['1987 <reasoning>not 1850</reasoning>', '1987 <reasoning>not 1850</reasoning>'],
])('finds the answer in %j', (text, answer) => {
  expect(text.slice(answerStart(text))).toBe(answer);
});

it.each([
  'a = s.split("</think>")\n',
  'x = """\n<think>\n</think>\n"""',
  'end = 1 # </analysis>\n',
])('leaves the code %j whole', (code) => expect(answerStart(code, true)).toBe(0));

const gemini = (text, responseId) => ({
  responseId,
  candidates: [{ content: { parts: [{ text }] }, finishReason: 'STOP' }],
});
const tgi = (text, generated_text = null, special = false) => ({
  token: { text, logprob: -1, special },
  generated_text,
});
const added = (phase) => ({ type: 'response.output_item.added', item: { phase } });
const delta = (text) => ({ type: 'response.output_text.delta', delta: text });
const output = (text) => ({
  output: [{ type: 'message', content: [{ type: 'output_text', text }] }],
});
const completed = (text) => ({ type: 'response.completed', response: output(text) });
const message = (text) => ({ type: 'message', content: [{ type: 'text', text }] });

it.each([
  ['chat replies', [chat('ab'), chat('c')]],
  ['completions', ['ab', 'c'].map((text) => ({ choices: [{ text, finish_reason: 'stop' }] }))],
  ['Responses', [output('ab'), output('c')]],
  ['messages', [message('ab'), message('c')]],
  ['Ollama replies', ['ab', 'c'].map((response) => ({ response, done: true }))],
  ['llama.cpp replies', ['ab', 'c'].map((content) => ({ content, stop: true }))],
  ['Gemini streams', [gemini('a', 1), gemini('b', 1), gemini('c', 2)]],
  ['TGI streams', [tgi('a'), tgi('b'), tgi('</s>', 'ab', true), tgi('c', 'c')]],
  ['streams end to end', [chunk('a'), chunk('b', 'stop'), chunk('', 'stop'), chunk('c')]],
  ['a list of streams', [[chunk('a'), chunk('b')], [chunk('c')]]],
  ['captures', [`: hi\nevent: x\n${sse(chunk('a'), chunk('b'))}data: [DONE]`, sse(chunk('c'))]],
  ['captured lines', [chat('ab'), chat('c')].map((reply) => JSON.stringify(reply)).join('\n')],
  [
    'Responses streams',
    [
      added('commentary'),
      delta('x'),
      added('final_answer'),
      delta('ab'),
      completed('ab'),
      completed('c'),
    ],
  ],
])('tells the answers apart in %s', (_, reply) => {
  expect(texts(reply)).toEqual(['ab', 'c']);
});

it("takes the answer's own tokens where the reasoning starts with the same words", () => {
  const content = [
    { token: '1979', logprob: -3 },
    { token: '? Yes.', logprob: -1 },
    { token: '1979', logprob: -0.5 },
  ];
  const [choice] = chat('1979', { reasoning_content: '1979? Yes.' }).choices;
  const [{ tokens }] = readReply({ choices: [{ ...choice, logprobs: { content } }] });
  expect(tokens.map(({ logprob }) => logprob)).toEqual([-0.5]);
});

it("reads TGI's alternatives, and leaves out its copy of the prompt", () => {
  const token = { text: '1979', logprob: -1 };
  const details = { tokens: [token], top_tokens: [[token, { text: '1980', logprob: -2 }]] };
  expect(readReply([{ generated_text: 'After 1850? 1979', details }])).toMatchObject([
    { text: '1979', tokens: [{ alternatives: [token, { text: '1980', logprob: -2 }] }] },
  ]);
});

const error = { message: 'boom' };

it.each([
  [{ response: [chunk('19'), { ...chunk(''), error }] }, 'boom'],
  [{ response: [chunk('19', 'abort')] }, 'abort'],
  [{ response: [delta('19'), { type: 'response.failed', response: { error } }] }, 'boom'],
  [{ response: { status: 'in_progress', output: [] } }, 'in_progress'],
  [{ response: { object: 'error', message: 'boom' } }, 'boom'],
  [{ response: `${sse(chunk('19'))}data: {"choi` }, 'no reply or whole event'],
  [{ response: '1987' }, '"samples"'],
  [{ custom_id: 'q', response: null, error }, 'boom'],
  [{ custom_id: 'q', response: { status_code: 429, body: { error } } }, 'boom'],
  [{ custom_id: 'q', result: { type: 'errored', error: { type: 'error', error } } }, 'boom'],
  [{ custom_id: 'q', result: { type: 'expired' } }, 'expired'],
])('refuses %j', async (row, cause) => {
  await expect(sets([row])).rejects.toThrow(cause);
});
