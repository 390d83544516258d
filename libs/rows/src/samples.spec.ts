import { readReply } from './replies/read-reply';
import { MAX_SAMPLE_CHARACTERS, MAX_SAMPLES, readSamples } from './samples';

describe('samples', () => {
  it('are text, numbers or null', () => {
    expect(readSamples(['a', 2.5, null])).toEqual(['a', 2.5, null]);
    expect(() => readSamples('a')).toThrow(/Give a list/);
    expect(() => readSamples(['a', {}])).toThrow(/sample 2 is/);
  });

  it.each([[Array(MAX_SAMPLES + 1).fill('')], [['x'.repeat(MAX_SAMPLE_CHARACTERS), 'x']]])(
    'are limited (%#)',
    (samples) => {
      expect(() => readSamples(samples)).toThrow(
        expect.objectContaining({ code: 'limit_exceeded' }),
      );
    },
  );
});

describe("Anthropic's messages", () => {
  const texts = (reply) => readReply(reply).map(({ text }) => text);
  const delta = (delta) => ({ type: 'content_block_delta', index: 0, delta });
  const stream = (stop_reason) => [
    { type: 'message_start', message: { type: 'message', role: 'assistant', content: [] } },
    { type: 'content_block_start', index: 0, content_block: { type: 'thinking', thinking: '' } },
    delta({ type: 'thinking_delta', thinking: '1850?' }),
    { type: 'ping' },
    delta({ type: 'text_delta', text: '18' }),
    delta({ type: 'text_delta', text: '61' }),
    { type: 'message_delta', delta: { stop_reason } },
    { type: 'message_stop' },
  ];

  it('are read without their thinking, whole or streamed', () => {
    const content = [
      { type: 'thinking', thinking: '1850?' },
      { type: 'text', text: '1861' },
    ];
    expect(texts({ type: 'message', role: 'assistant', content })).toEqual(['1861']);
    expect(texts(stream('end_turn'))).toEqual(['1861']);
  });

  it('hold no answer after a refusal', () => {
    expect(texts(stream('refusal'))).toEqual(['']);
  });
});
