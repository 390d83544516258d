const OPENED = /^\s*<(think|thinking|reasoning)>[^]*?(?:<\/\1>(?:\s*\n)?|$)/;
/** Some chat templates open the block in the prompt, so that the reply only closes it. */
const ONLY_CLOSED = /(?:^|\n)<\/think>(?:\s*\n|$)/;

/** Where the answer starts in a reasoning model's text. A block that was cut off leaves no answer. */
export function answerStart(text: string): number {
  const block = OPENED.exec(text) ?? ONLY_CLOSED.exec(text);
  return block ? block.index + block[0].length : 0;
}
