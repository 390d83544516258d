const TAGS = 'think thinking thought thoughts reasoning reflection scratchpad analysis seed:think';

/** What opens and what closes a block of reasoning, as patterns. */
const MARKERS = [
  ...TAGS.split(' ').map((tag) => [`<${tag}>`, `</${tag}>`]),
  ['\\[THINK]', '\\[/THINK]'],
  ['◁think▷', '◁/think▷'],
  ['<\\|begin_of_thought\\|>', '<\\|end_of_thought\\|>'],
  ['<\\|START_THINKING\\|>', '<\\|END_THINKING\\|>'],
  ['<\\|channel>thought', '<channel\\|>'],
  ['<unused94>', '<unused95>'],
  ['Here is my thought process:', 'Here is my response:'],
  // Harmony's channels, with their special tokens or without.
  [
    '(?:<\\|start\\|>assistant)?<\\|channel\\|>(?:analysis|commentary)',
    '<\\|channel\\|>final[^]{0,40}?<\\|message\\|>|assistantfinal',
  ],
].map((pair) => pair.map((pattern) => new RegExp(`(?:${pattern})(?:\\s*\\n)?`, 'i')));

const MOST_BLOCKS = 20;

/**
 * Where the answer starts in a reasoning model's text. A block that was cut off leaves no answer.
 * Code may hold a marker in a string, so there one that stands alone must end its line.
 */
export function answerStart(text: string, isCode = false): number {
  let start = 0;
  for (let blocks = 0; blocks < MOST_BLOCKS; blocks++) {
    const length = blockLength(text.slice(start), isCode);
    if (length === 0) return start;
    start += length;
  }
  return text.length;
}

function blockLength(text: string, isCode: boolean): number {
  const first = text.search(/\S/);
  let unopened = 0;
  for (const [opening, closing] of MARKERS) {
    const opened = opening.exec(text);
    const closed = closing.exec(text);
    const end = closed ? closed.index + closed[0].length : text.length;
    if (opened?.index === first) return end;
    if (!closed) continue;
    // Some chat templates open the block in the prompt, so that the reply only closes it.
    const isOnlyClosed = !opened || opened.index > closed.index;
    const isLast = text.slice(end).trim() === '';
    // A model thinks before it answers, even after a greeting, but may give its reasons afterwards.
    const counts = isCode
      ? isOnlyClosed && (isLast || closed[0].endsWith('\n')) && /think|\|/i.test(closed[0])
      : isOnlyClosed || (!isLast && /think/i.test(closed[0]));
    if (counts) unopened ||= end;
  }
  return unopened;
}
