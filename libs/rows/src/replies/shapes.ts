import { fieldsOf, isRecord, quote } from '@hedgeset/errors';
import type { Alternative, RawChoice, RawToken } from './choice';
import { invalidReply, requireSameLength, toLogprob } from './logprobs';
import { utf8Text } from './utf8';

type Fields = Record<string, unknown>;

const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);
const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;
const indexOf = (choice: Fields, position: number): number =>
  typeof choice.index === 'number' ? choice.index : position;
const orNothing = <Item>(items: Item[]): Item[] | undefined =>
  items.length > 0 ? items : undefined;

/** The choices of one reply, or of one chunk of a stream, told by its shape alone. */
export function choicesIn(reply: unknown): RawChoice[] {
  const fields = fieldsOf(reply);
  if (Array.isArray(fields.choices)) return listOf(fields.choices).map(openAiChoice);
  if (Array.isArray(fields.output)) return [responsesChoice(listOf(fields.output))];
  if (Array.isArray(fields.candidates)) return listOf(fields.candidates).map(geminiChoice);
  if (textOf(fields.type)?.startsWith('response.')) {
    // Of the Responses stream's events, only the deltas do not repeat one another.
    const isDelta = fields.type === 'response.output_text.delta';
    return isDelta
      ? [
          {
            ...responsesChoice([]),
            text: textOf(fields.delta),
            tokens: listedTokens(fields.logprobs),
          },
        ]
      : [];
  }
  const anthropic = anthropicChoices(fields);
  if (anthropic) return anthropic;
  const ollamaText = textOf(fields.response) ?? textOf(fieldsOf(fields.message).content);
  if (ollamaText !== undefined) {
    return [
      {
        index: 0,
        text: ollamaText,
        tokens: listedTokens(fields.logprobs),
        option: '"logprobs": true',
      },
    ];
  }
  if (typeof fields.content === 'string' || Array.isArray(fields.completion_probabilities)) {
    const tokens = listedTokens(fields.completion_probabilities ?? fields.probs);
    return [
      { index: indexOf(fields, 0), text: textOf(fields.content), tokens, option: '"n_probs": 5' },
    ];
  }
  if (fields.error) {
    throw invalidReply(
      `the reply is an error: ${quote(fieldsOf(fields.error).message ?? fields.error)}. Ask the server again.`,
    );
  }
  throw invalidReply(
    `"response" is ${isRecord(reply) ? `an object with the fields ${quote(Object.keys(reply))}` : quote(reply)}. Give the parsed JSON reply of OpenAI, Anthropic, vLLM, Ollama, llama.cpp or Gemini.`,
  );
}

function openAiChoice(choice: Fields, position: number): RawChoice {
  const index = indexOf(choice, position);
  const logprobs = fieldsOf(choice.logprobs);
  const message = fieldsOf(choice.message ?? choice.delta);
  const isChat = choice.text === undefined;
  const option = isChat ? '"logprobs": true' : '"logprobs": 5';
  // A refusal has no answer in it, whatever its words say.
  if (textOf(message.refusal) && !message.content) return { index, text: '', tokens: [], option };
  const text = textOf(choice.text) ?? textOf(message.content);
  if (!Array.isArray(logprobs.tokens) || !Array.isArray(logprobs.token_logprobs)) {
    return { index, text, tokens: listedTokens(logprobs.content), option };
  }
  const tops = listOf(logprobs.top_logprobs);
  const tokens = parallelTokens(logprobs.tokens, logprobs.token_logprobs).map((token, i) => ({
    ...token,
    alternatives: Object.entries(tops[i] ?? {}).map(([other, logprob]) => ({
      text: other,
      logprob: toLogprob(logprob),
    })),
  }));
  return { index, text, tokens, option, isEcho: logprobs.token_logprobs[0] === null };
}

export function parallelTokens(
  texts: readonly unknown[],
  logprobs: readonly unknown[],
): RawToken[] {
  requireSameLength(texts, logprobs);
  return texts.map((text, i) => {
    if (typeof text !== 'string')
      throw invalidReply(`token ${i + 1} is ${quote(text)}. Give each token's text, not its id.`);
    return { text, logprob: toLogprob(logprobs[i]), bytes: escapedBytes(text), alternatives: [] };
  });
}

/** Part of a character, written like `bytes:\xe8`. */
function escapedBytes(text: string): number[] | undefined {
  if (!text.startsWith('bytes:') || !text.includes('\\x')) return undefined;
  const escaped = text
    .slice('bytes:'.length)
    .replace(/\\x([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return escaped.split('').map((character) => character.charCodeAt(0) & 0xff);
}

function responsesChoice(output: Fields[]): RawChoice {
  const parts = output
    .filter(({ type }) => type === 'message')
    .flatMap(({ content }) => listOf(content))
    .filter(({ type }) => type === 'output_text');
  return {
    index: 0,
    text: parts.map(({ text }) => textOf(text) ?? '').join(''),
    tokens: orNothing(parts.flatMap(({ logprobs }) => listedTokens(logprobs) ?? [])),
    option: '"include": ["message.output_text.logprobs"]',
  };
}

const ANTHROPIC_EVENT = /^(?:ping|(?:message|content_block)_(?:start|delta|stop))$/;

/** A message, or one event of its stream. Thinking and tool calls are not the answer. */
function anthropicChoices(fields: Fields): RawChoice[] | undefined {
  const isMessage =
    Array.isArray(fields.content) && (fields.type === 'message' || fields.role === 'assistant');
  if (!isMessage && !ANTHROPIC_EVENT.test(textOf(fields.type) ?? '')) return undefined;
  if (fields.type === 'ping') return [];
  const text = listOf(isMessage ? fields.content : [fields.content_block ?? fields.delta])
    .filter(({ type }) => type === 'text' || type === 'text_delta')
    .map((block) => textOf(block.text) ?? '')
    .join('');
  const isRefusal = (fields.stop_reason ?? fieldsOf(fields.delta).stop_reason) === 'refusal';
  return [{ index: 0, text, isRefusal, option: "a model that gives them (Anthropic's do not)" }];
}

function geminiChoice(candidate: Fields, position: number): RawChoice {
  // The Python SDK dumps the same fields in snake case.
  const result = fieldsOf(candidate.logprobsResult ?? candidate.logprobs_result);
  const tops = listOf(result.topCandidates ?? result.top_candidates);
  const read = (entry: Fields): Alternative => ({
    text: textOf(entry.token) ?? '',
    logprob: toLogprob(entry.logProbability ?? entry.log_probability),
  });
  const chosen = listOf(result.chosenCandidates ?? result.chosen_candidates);
  return {
    index: indexOf(candidate, position),
    text: listOf(fieldsOf(candidate.content).parts)
      .map((part) => (part.thought ? '' : (textOf(part.text) ?? '')))
      .join(''),
    tokens: orNothing(
      chosen.map((entry, i) => ({
        ...read(entry),
        alternatives: listOf(tops[i]?.candidates).map(read),
      })),
    ),
    option: '"generationConfig": {"responseLogprobs": true}',
  };
}

/** The list of token objects that OpenAI chat, Responses, Ollama and llama.cpp share. */
function listedTokens(entries: unknown): RawToken[] | undefined {
  return orNothing(
    listOf(entries).map((entry) => {
      const alternatives = listOf(entry.top_logprobs ?? entry.top_probs ?? entry.probs).map(
        listedToken,
      );
      const token = listedToken(entry);
      // Older llama.cpp gives the chosen token's probability only among the alternatives.
      const isBare =
        entry.logprob === undefined && entry.prob === undefined && entry.probs !== undefined;
      const logprob = isBare
        ? (alternatives.find(({ text }) => text === token.text)?.logprob ?? toLogprob(-Infinity))
        : token.logprob;
      return { ...token, logprob, alternatives };
    }),
  );
}

function listedToken(entry: Fields): Omit<RawToken, 'alternatives'> {
  const bytes =
    Array.isArray(entry.bytes) && entry.bytes.every(Number.isInteger)
      ? (entry.bytes as number[])
      : undefined;
  const text = textOf(entry.token ?? entry.tok_str ?? entry.content) ?? '';
  return {
    text: bytes && text.startsWith('token_id:') ? utf8Text(bytes) : text,
    logprob: toLogprob(typeof entry.prob === 'number' ? Math.log(entry.prob) : entry.logprob),
    bytes,
  };
}
