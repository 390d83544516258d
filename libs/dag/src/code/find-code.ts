export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The Markdown blocks in the language, and then those with no language; failing both, all of them. */
export function fencedCode(reply: string, fenceTag: RegExp, followsPrefix: boolean): Span[] {
  const fences = [
    ...reply.matchAll(/^ {0,8}(`{3,}|~{3,}) ?([\w+#-]*)[^\n`]*\n?|(`{3,})\s*$(?![^])/gm),
  ];
  if (fences.length === 0) return [];
  const beforeFence = (index: number): number => reply.slice(0, index).replace(/\r?\n$/, '').length;
  // The prompt opened the block, and the reply only closes it.
  const isAfterText = reply.slice(0, fences[0].index).trim() !== '';
  const isLast = reply.slice(fences[0].index + fences[0][0].length).trim() === '';
  const startsOpen =
    !fences[0][2] && isAfterText && fences.length % 2 === 1 && (followsPrefix || isLast);

  const blocks: (Span & { tag: string })[] = [];
  for (let i = Number(startsOpen); i < fences.length; i++) {
    const [line, mark = '```', tag = ''] = fences[i];
    const start = fences[i].index + line.length;
    const closes = (fence: RegExpExecArray): boolean =>
      !fence[2] && (fence[1] ?? fence[3]).startsWith(mark);
    do i++;
    while (i < fences.length && !closes(fences[i]));
    blocks.push({
      tag,
      start,
      end: i < fences.length ? Math.max(start, beforeFence(fences[i].index)) : reply.length,
    });
  }
  const likely = [
    ...(startsOpen ? [{ start: 0, end: beforeFence(fences[0].index) }] : []),
    ...blocks.filter(({ tag }) => fenceTag.test(tag)),
    ...blocks.filter(({ tag }) => tag === ''),
  ];
  return likely.length > 0 ? likely : blocks;
}

const SENTENCE = /^[A-Z][a-z]*(?:['’][a-z]+)?(?:[,!]? [^=;{}]+)?[.:!?]\s*$/;

/** Without fences: each stretch of text between sentences. Nothing if there is no sentence. */
export function withoutProse(reply: string): Span[] {
  const spans: { start: number; end: number }[] = [];
  let isInCode = false;
  for (const { 0: line, index } of reply.matchAll(/^.*\S.*$/gm)) {
    const isCode = !SENTENCE.test(line);
    if (isCode && !isInCode) spans.push({ start: index, end: index });
    if (isCode) spans.at(-1)!.end = index + line.length;
    isInCode = isCode;
  }
  return spans.filter(({ start, end }) => end - start < reply.trim().length);
}
