import { spawnSync } from 'node:child_process';
import * as replies from '../../../../test/support/replies';
import { readReply, readTokens, requireTokens } from './read-reply';

const chat = (content, tokens) => ({
  choices: [{ message: { content }, logprobs: { content: tokens } }],
});
const legacy = (text, tokens, logprobs = tokens.map(() => -1)) => ({
  choices: [{ text, logprobs: { tokens, token_logprobs: logprobs } }],
});
const piecesOf = (reply) => {
  const [{ text, tokens }] = readReply(reply);
  return tokens.map(({ start, end }) => text.slice(start, end));
};

it("has samples that the official SDKs' types accept", () => {
  const flags =
    '--noEmit --strict --skipLibCheck --module preserve --target es2023 --types node'.split(' ');
  const { status, stdout } = spawnSync(
    process.execPath,
    [require.resolve('typescript/bin/tsc'), ...flags, 'test/support/replies.ts'],
    { encoding: 'utf8' },
  );
  expect([status, stdout]).toEqual([0, '']);
});

it.each(Object.entries(replies))('reads %s by its shape', (_name, reply) => {
  const [{ text, tokens }] = readReply(reply);
  const shares = (token) =>
    Object.fromEntries(
      token.alternatives.map((other) => [other.text, Math.exp(other.logprob).toFixed(2)]),
    );
  expect([
    text,
    ...tokens.map((token) => [
      token.start,
      token.end,
      Math.exp(token.logprob).toFixed(2),
      shares(token),
    ]),
  ]).toEqual([
    '1979',
    [0, 3, '0.80', { 197: '0.80', 198: '0.15' }],
    [3, 4, '0.60', { 9: '0.60', 8: '0.30' }],
  ]);
});

it.each([
  [
    'bytes',
    chat(
      'a語b',
      [
        ['a', [97]],
        ['\\xe8', [0xe8]],
        ['\\xaa\\x9e', [0xaa, 0x9e]],
        ['b', [98]],
      ].map(([token, bytes]) => ({ token, bytes, logprob: -1 })),
    ),
  ],
  ['escapes', legacy('a語b', ['a', 'bytes:\\xe8', 'bytes:\\xaa\\x9e', 'b'])],
  ['replacement characters', legacy('a語b', ['a', '\uFFFD', '\uFFFD', 'b'])],
])('joins a character split over tokens, from %s', (_form, reply) => {
  expect(piecesOf(reply)).toEqual(['a', '語', '語', 'b']);
});

it('leaves out tokens of reasoning, of a stop sequence and of the end of the turn', () => {
  expect(piecesOf(legacy('x = 1', ['x', ' =', ' 1\n', '\n', '']))).toEqual(['x', ' =', ' 1']);
  expect(piecesOf(legacy('1979', ['<think>', '1979', '?</think>', '19', '79']))).toEqual([
    '19',
    '79',
  ]);
});

it('clamps sentinels, and takes a null or absent value as certain', () => {
  const [{ tokens, isEcho }] = readReply(
    legacy('abcd', [...'abcd'], [null, -9999, -3.4e38, -Infinity]),
  );
  expect([isEcho, ...tokens.map(({ logprob }) => logprob)]).toEqual([true, 0, -30, -30, -30]);
  const bare = {
    candidates: [
      {
        content: { parts: [{ text: 'a' }] },
        logprobsResult: { chosenCandidates: [{ token: 'a' }] },
      },
    ],
  };
  expect(readReply(bare)[0].tokens[0].logprob).toBe(0);
});

it('keeps several streamed choices apart', () => {
  const chunk = (index, content) => ({ choices: [{ index, delta: { content } }] });
  expect(
    readReply([chunk(1, '20'), chunk(0, '19'), chunk(0, '79'), chunk(1, '01')]).map(
      ({ text }) => text,
    ),
  ).toEqual(['1979', '2001']);
});

it.each([
  [{ choices: [{ message: { content: 'a' }, logprobs: null }] }, '"logprobs": true'],
  [{ choices: [{ text: 'a' }] }, '"logprobs": 5'],
  [
    { output: [{ type: 'message', content: [{ type: 'output_text', text: 'a', logprobs: [] }] }] },
    'message.output_text.logprobs',
  ],
  [{ response: 'a' }, '"logprobs": true'],
  [{ content: 'a' }, 'n_probs'],
  [{ candidates: [{ content: { parts: [{ text: 'a' }] } }] }, 'responseLogprobs'],
  [legacy('a', ['a'], [4.2]), 'logprobs_mode'],
  [legacy('a', ['token_id:7']), 'return_tokens_as_token_ids'],
  [legacy('something else', ['x', 'y']), 'do not spell its text'],
  [{ error: { message: 'Logprobs is not enabled' } }, 'Logprobs is not enabled'],
  [{ answer: 'a' }, 'fields ["answer"]'],
])('says what is wrong with %j', (reply, fix) => {
  expect(() => requireTokens(readReply(reply)[0])).toThrow(fix);
});

it('counts tokens against log-probabilities', () => {
  expect(() => readTokens(['a', 'b'], [0])).toThrow('2 tokens and 1 log-probabilities');
});
