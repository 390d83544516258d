// Made-up replies that all say "1979", with "198" and "8" as the alternatives. The official SDKs'
// types are held against them by the replies suite.
import type { GenerateContentResponse } from '@google/genai';
import type { ChatResponse, GenerateResponse } from 'ollama';
import type OpenAI from 'openai';

const entry = (token: string, probability: number) => ({
  token,
  logprob: Math.log(probability),
  bytes: [...Buffer.from(token)],
});
const STEPS = [
  [entry('197', 0.8), entry('198', 0.15)],
  [entry('9', 0.6), entry('8', 0.3)],
];
const listed = STEPS.map((step) => ({ ...step[0], top_logprobs: step }));
const common = { id: 'mock', created: 0, model: 'mock' };

export const chat = {
  ...common,
  object: 'chat.completion',
  choices: [
    {
      index: 0,
      finish_reason: 'stop',
      message: { role: 'assistant', content: '1979', refusal: null },
      logprobs: { content: listed, refusal: null },
    },
  ],
} satisfies OpenAI.ChatCompletion;

export const chatStream = listed.map((token) => ({
  ...common,
  object: 'chat.completion.chunk',
  choices: [
    {
      index: 0,
      finish_reason: null,
      delta: { content: token.token },
      logprobs: { content: [token], refusal: null },
    },
  ],
})) satisfies OpenAI.ChatCompletionChunk[];

export const responses = {
  output: [
    { type: 'reasoning', id: 'first', summary: [] },
    {
      type: 'message',
      id: 'second',
      role: 'assistant',
      status: 'completed',
      content: [{ type: 'output_text', text: '1979', annotations: [], logprobs: listed }],
    },
  ],
} satisfies Pick<OpenAI.Responses.Response, 'output'>;

export const responsesStream = listed.map((token, i) => ({
  type: 'response.output_text.delta',
  item_id: 'second',
  output_index: 0,
  content_index: 0,
  sequence_number: i,
  delta: token.token,
  logprobs: [{ token: token.token, logprob: token.logprob, top_logprobs: token.top_logprobs }],
})) satisfies OpenAI.Responses.ResponseTextDeltaEvent[];

export const legacy = {
  ...common,
  object: 'text_completion',
  choices: [
    {
      index: 0,
      finish_reason: 'stop',
      text: '1979',
      logprobs: {
        tokens: listed.map(({ token }) => token),
        token_logprobs: listed.map(({ logprob }) => logprob),
        top_logprobs: STEPS.map((step) =>
          Object.fromEntries(step.map(({ token, logprob }) => [token, logprob])),
        ),
        text_offset: [30, 33],
      },
    },
  ],
} satisfies OpenAI.Completion;

export const ollamaGenerate = {
  response: '1979',
  done: true,
  logprobs: listed,
} satisfies Partial<GenerateResponse>;

export const ollamaChatStream = listed.map((token) => ({
  message: { role: 'assistant', content: token.token },
  logprobs: [token],
})) satisfies Partial<ChatResponse>[];

const candidate = ({ token, logprob }: { token: string; logprob: number }) => ({
  token,
  logProbability: logprob,
});

export const gemini = {
  candidates: [
    {
      content: { parts: [{ text: 'Thinking of 1066.', thought: true }, { text: '1979' }] },
      logprobsResult: {
        chosenCandidates: listed.map(candidate),
        topCandidates: STEPS.map((step) => ({ candidates: step.map(candidate) })),
      },
    },
  ],
} satisfies Pick<GenerateContentResponse, 'candidates'>;

// These servers have no SDK types of their own.
export const geminiSnakeCase = JSON.parse(
  JSON.stringify(gemini).replace(/"[a-z]+[A-Z]\w+":/g, (key) =>
    key.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`),
  ),
);
export const llamaCpp = { content: '1979', completion_probabilities: listed };
export const llamaCppCompletions = { choices: [{ text: '1979', logprobs: { content: listed } }] };

const sampled = ({ token, logprob }: { token: string; logprob: number }) => ({
  token,
  prob: Math.exp(logprob),
});
export const llamaCppPostSampling = {
  content: '1979',
  completion_probabilities: STEPS.map((step) => ({
    ...sampled(step[0]),
    top_probs: step.map(sampled),
  })),
};
export const llamaCppOld = {
  content: '1979',
  completion_probabilities: STEPS.map((step) => ({
    content: step[0].token,
    probs: step.map((t) => ({ tok_str: t.token, prob: Math.exp(t.logprob) })),
  })),
};
export const vllmTokenIds = {
  choices: [
    {
      message: { content: '1979' },
      logprobs: {
        content: STEPS.map((step) => ({
          ...step[0],
          token: 'token_id:1',
          top_logprobs: step.map((t) => ({ ...t, token: 'token_id:2' })),
        })),
      },
    },
  ],
};
