import { fieldsOf, isRecord, quote } from '@hedgeset/errors';
import type { Alternative, RawChoice } from './choice';
import { refuseFailure } from './envelopes';
import { listOf, orNothing, textOf, type Fields } from './fields';
import { invalidReply, toLogprob } from './logprobs';
import { listedTokens, parallelTokens } from './token-lists';

const indexOf = (choice: Fields, position: number): number =>
  typeof choice.index === 'number' ? choice.index : position;

/** Content is a text or a list of parts, of which thinking and tool calls are not the answer. */
function contentText(content: unknown): string | undefined {
  if (!Array.isArray(content)) return textOf(content);
  return content
    .map((part: unknown) => {
      const { type = 'text', text, thought } = fieldsOf(part);
      const isAnswer = !thought && ['text', 'output_text', 'text_delta'].includes(type as string);
      return textOf(part) ?? (isAnswer ? (textOf(text) ?? '') : '');
    })
    .join('');
}

/** The choices of one reply, or of one chunk of a stream, told by its shape alone. */
export function choicesIn(reply: unknown): RawChoice[] {
  const fields = fieldsOf(reply);
  if (Array.isArray(fields.choices)) return listOf(fields.choices).map(openAiChoice);
  if (Array.isArray(fields.output))
    return [{ ...responsesChoice(listOf(fields.output)), isWhole: true }];
  if (Array.isArray(fields.candidates)) {
    const replyId = fields.responseId ?? fields.response_id;
    return listOf(fields.candidates).map((one, i) => ({ ...geminiChoice(one, i), replyId }));
  }
  if (fields.usageMetadata ?? fields.usage_metadata ?? fields.promptFeedback) {
    // Without candidates, Gemini is only counting tokens, or has declined the prompt.
    const feedback = fieldsOf(fields.promptFeedback ?? fields.prompt_feedback);
    const isRefusal = Boolean(feedback.blockReason ?? feedback.block_reason);
    return isRefusal ? [{ ...geminiChoice({}, 0), isRefusal, isLast: true }] : [];
  }
  if ('generated_text' in fields || isRecord(fields.token)) return [tgiChoice(fields)];
  const anthropic = anthropicChoices(fields);
  if (anthropic) return anthropic;
  const ollamaText = textOf(fields.response) ?? contentText(fieldsOf(fields.message).content);
  if (ollamaText !== undefined) {
    return [
      {
        index: 0,
        text: ollamaText,
        tokens: listedTokens(fields.logprobs),
        option: '"logprobs": true',
        hasReasoning: Boolean(fields.thinking ?? fieldsOf(fields.message).thinking),
        isLast: Boolean(fields.done ?? fields.finish_reason),
      },
    ];
  }
  if (typeof fields.content === 'string' || Array.isArray(fields.completion_probabilities)) {
    const tokens = listedTokens(fields.completion_probabilities ?? fields.probs);
    return [
      {
        index: indexOf(fields, 0),
        text: textOf(fields.content),
        tokens,
        option: '"n_probs": 5',
        isLast: fields.stop === true,
      },
    ];
  }
  throw invalidReply(
    `"response" is ${isRecord(reply) ? `an object with the fields ${quote(Object.keys(reply))}` : quote(reply)}. Give the parsed JSON reply of OpenAI, Anthropic, vLLM, TGI, Ollama, llama.cpp or Gemini, or plain answers as "samples".`,
  );
}

function openAiChoice(choice: Fields, position: number): RawChoice {
  const { finish_reason: finish } = choice;
  refuseFailure(choice.error ?? ((finish === 'error' || finish === 'abort') && finish));
  const logprobs = fieldsOf(choice.logprobs);
  // Some servers send the message so far beside each delta.
  const isWhole = isRecord(choice.message) && !fieldsOf(choice.delta).content;
  const message = fieldsOf(isWhole ? choice.message : choice.delta);
  const { content } = message;
  const hasReasoning =
    Boolean(message.reasoning_content ?? message.reasoning) ||
    listOf(content).some(({ type }) => type === 'thinking' || type === 'reasoning');
  const isChat = choice.text === undefined;
  const option = isChat ? '"logprobs": true' : '"logprobs": 5';
  const index = indexOf(choice, position);
  const common = { index, option, hasReasoning, isWhole, isLast: Boolean(finish) };
  // A refusal has no answer in it, whatever its words say.
  if (textOf(message.refusal) && !content) return { ...common, text: '', tokens: [] };
  // Without a text the tokens stand for it, unless they are those of reasoning or of a tool call.
  const hasNoAnswer = hasReasoning || (isWhole && content === null) || message.tool_calls;
  const text = textOf(choice.text) ?? contentText(content) ?? (hasNoAnswer ? '' : undefined);
  if (!Array.isArray(logprobs.tokens) || !Array.isArray(logprobs.token_logprobs)) {
    return { ...common, text, tokens: listedTokens(logprobs.content) };
  }
  const tops = listOf(logprobs.top_logprobs);
  const tokens = parallelTokens(logprobs.tokens, logprobs.token_logprobs).map((token, i) => ({
    ...token,
    alternatives: Object.entries(tops[i] ?? {}).map(([other, logprob]) => ({
      text: other,
      logprob: toLogprob(logprob),
    })),
  }));
  return { ...common, text, tokens, isEcho: logprobs.token_logprobs[0] === null };
}

function responsesChoice(output: Fields[]): RawChoice {
  const parts = output
    .filter(({ type, phase }) => type === 'message' && phase !== 'commentary')
    .flatMap(({ content }) => listOf(content))
    .filter(({ type }) => type === 'output_text');
  return {
    index: 0,
    text: parts.map(({ text }) => textOf(text) ?? '').join(''),
    tokens: orNothing(parts.flatMap(({ logprobs }) => listedTokens(logprobs) ?? [])),
    option: '"include": ["message.output_text.logprobs"]',
  };
}

/** Reads the events of Responses streams, whose deltas do not say whether they are commentary. */
export class ResponsesStream {
  private isCommentary = false;
  private hasDeltas = false;

  /** Nothing for an event of any other kind. */
  choicesIn(event: unknown): RawChoice[] | undefined {
    const { type, item, delta, logprobs, response } = fieldsOf(event);
    if (!textOf(type)?.startsWith('response.')) return undefined;
    const blank = responsesChoice([]);
    if (type === 'response.output_item.added')
      this.isCommentary = fieldsOf(item).phase === 'commentary';
    if (type === 'response.output_text.delta' && !this.isCommentary) {
      this.hasDeltas = true;
      return [{ ...blank, text: textOf(delta), tokens: listedTokens(logprobs) }];
    }
    if (type !== 'response.completed' && type !== 'response.incomplete')
      return this.isCommentary && !this.hasDeltas && delta ? [blank] : [];
    // The last event repeats the deltas, if they were kept.
    const last = this.hasDeltas ? blank : responsesChoice(listOf(fieldsOf(response).output));
    this.hasDeltas = this.isCommentary = false;
    return [{ ...last, isLast: true }];
  }
}

/** A reply of Text Generation Inference, or one token of its stream. */
function tgiChoice(fields: Fields): RawChoice {
  const details = fieldsOf(fields.details);
  const isWhole = !isRecord(fields.token);
  const tops = isWhole ? [details.top_tokens].flat() : [fields.top_tokens];
  const read = ({ text, logprob }: Fields): Alternative => ({
    text: textOf(text) ?? '',
    logprob: toLogprob(logprob),
  });
  const tokens = listOf(isWhole ? details.tokens : [fields.token]).flatMap((token, i) =>
    token.special ? [] : { ...read(token), alternatives: listOf(tops[i]).map(read) },
  );
  const spelled = tokens.map(({ text }) => text).join('');
  const text = isWhole ? textOf(fields.generated_text) : spelled;
  if (text === undefined)
    throw invalidReply(`"generated_text" is ${quote(fields.generated_text)}. Give it as text.`);
  return {
    index: 0,
    // With return_full_text, the prompt comes first.
    text: spelled && text.endsWith(spelled) ? spelled : text,
    tokens: orNothing(tokens),
    option: '"details": true',
    isWhole,
    isLast: typeof fields.generated_text === 'string',
  };
}

const ANTHROPIC_EVENT = /^(?:ping|(?:message|content_block)_(?:start|delta|stop))$/;

/** A message, or one event of its stream. Thinking and tool calls are not the answer. */
function anthropicChoices(fields: Fields): RawChoice[] | undefined {
  const isMessage =
    Array.isArray(fields.content) && (fields.type === 'message' || fields.role === 'assistant');
  if (!isMessage && !ANTHROPIC_EVENT.test(textOf(fields.type) ?? '')) return undefined;
  if (fields.type === 'ping') return [];
  const text = contentText(isMessage ? fields.content : [fields.content_block ?? fields.delta]);
  const isRefusal = (fields.stop_reason ?? fieldsOf(fields.delta).stop_reason) === 'refusal';
  return [
    {
      index: 0,
      text,
      isRefusal,
      isWhole: isMessage,
      isLast: fields.type === 'message_stop',
      option: "a model that gives them (Anthropic's do not)",
    },
  ];
}

function geminiChoice(candidate: Fields, position: number): RawChoice {
  // The Python SDK dumps the same fields in snake case.
  const result = fieldsOf(candidate.logprobsResult ?? candidate.logprobs_result);
  const tops = listOf(result.topCandidates ?? result.top_candidates);
  const read = (entry: Fields): Alternative => ({
    text: textOf(entry.token) ?? '',
    logprob: toLogprob(entry.logProbability ?? entry.log_probability),
  });
  const parts = listOf(fieldsOf(candidate.content).parts);
  const chosen = listOf(result.chosenCandidates ?? result.chosen_candidates);
  return {
    index: indexOf(candidate, position),
    text: contentText(parts),
    hasReasoning: parts.some(({ thought }) => thought),
    isLast: Boolean(candidate.finishReason ?? candidate.finish_reason),
    tokens: orNothing(
      chosen.map((entry, i) => ({
        ...read(entry),
        alternatives: listOf(tops[i]?.candidates).map(read),
      })),
    ),
    option: '"generationConfig": {"responseLogprobs": true}',
  };
}
