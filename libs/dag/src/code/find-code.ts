import type { Language } from './language';

export interface Span {
  readonly start: number;
  readonly end: number;
}

const SCRIPT_TAGS = /^(?:[tj]sx?|[cm][tj]s|typescript|javascript|node)$/i;
const TAGS: Record<Language, RegExp> = {
  python: /^py(?:thon)?\d?$/i,
  typescript: SCRIPT_TAGS,
  javascript: SCRIPT_TAGS,
};

/** The first Markdown block in the language; else the first with no language; else the first. */
export function fencedCode(
  reply: string,
  language: Language,
  followsPrefix: boolean,
): Span | undefined {
  const fences = [
    ...reply.matchAll(/^ {0,8}(`{3,}|~{3,}) ?([\w+#-]*)[^\n`]*\n?|(`{3,})\s*$(?![^])/gm),
  ];
  if (fences.length === 0) return undefined;
  const beforeFence = (index: number): number => reply.slice(0, index).replace(/\r?\n$/, '').length;
  // The prompt opened the block, and the reply only closes it.
  const isAfterText = reply.slice(0, fences[0].index).trim() !== '';
  const isLast = reply.slice(fences[0].index + fences[0][0].length).trim() === '';
  if (!fences[0][2] && isAfterText && fences.length % 2 === 1 && (followsPrefix || isLast)) {
    return { start: 0, end: beforeFence(fences[0].index) };
  }

  const blocks: (Span & { tag: string })[] = [];
  for (let i = 0; i < fences.length; i++) {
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
  return (
    blocks.find(({ tag }) => TAGS[language].test(tag)) ??
    blocks.find(({ tag }) => tag === '') ??
    blocks[0]
  );
}

const SENTENCE = /^[A-Z][a-z]*(?:['’][a-z]+)?(?:[,!]? [^=;{}]+)?[.:!?]\s*$/;

/** Without fences: the text between any opening sentences and the first sentence after the code. */
export function withoutProse(reply: string): Span[] {
  let start: number | undefined;
  let end = 0;
  for (const { 0: line, index } of reply.matchAll(/^.*\S.*$/gm)) {
    const isProse = SENTENCE.test(line);
    if (isProse && start !== undefined) break;
    if (isProse) continue;
    start ??= index;
    end = index + line.length;
  }
  return start === undefined || end - start >= reply.trim().length ? [] : [{ start, end }];
}
