import { answerStart } from '@hedgeset/rows';
import type { Mention } from './notation';

/** Of a longer answer, only this much of each end is searched. */
const SEARCHED = 2000;
const CUE = /\banswer\b[\s*"']{0,4}(?:is\b|was\b|would be\b|[:=])|\\boxed\{|^####(?= ?[-$\d])/gim;

/**
 * The mention that is a text's answer: the first after its last "the answer is". Without that cue,
 * `unmarked` chooses. A reasoning model's thoughts are skipped.
 */
export function chooseMention(
  whole: string,
  find: (text: string) => Mention[],
  unmarked: (mentions: Mention[], text: string) => Mention | undefined,
): Mention | undefined {
  const skipped = answerStart(whole);
  const answer = whole.slice(skipped);
  const text = withoutMiddle(answer);
  const cue = [...text.matchAll(CUE)].at(-1);
  const after = cue ? cue.index + cue[0].length : 0;
  const mention = cue ? markedIn(text.slice(after), find) : unmarked(find(text), text);
  if (mention === undefined) return undefined;
  const start = after + mention.start;
  const cut = start < SEARCHED ? 0 : answer.length - text.length;
  return { ...mention, start: skipped + start + cut };
}

/** "The answer is 76 - 25 = 51" gives its result. */
function markedIn(text: string, find: (text: string) => Mention[]): Mention | undefined {
  const sum = /^[\d\s\p{Sc}.,()*/×÷+−-]*=/u.exec(text.trimStart().split(/\n|\.\s/)[0]);
  const from = sum ? text.indexOf('=') : 0;
  return find(text).find(({ start }) => start >= from);
}

/** Cuts at spaces, so that no number is split. */
function withoutMiddle(text: string): string {
  if (text.length <= 2 * SEARCHED) return text;
  const head = text.slice(0, SEARCHED);
  const kept = head.slice(0, head.lastIndexOf(' ') + 1).padEnd(SEARCHED, '…');
  return kept + text.slice(-SEARCHED).replace(/^\S*/, '');
}

/** Working ends in its result, unless the text opens with the answer on its own. */
export function resultOfWorking(mentions: Mention[], text: string): Mention | undefined {
  const [first] = mentions;
  if (first === undefined) return undefined;
  const following = text.slice(first.start + first.text.length);
  const isListed = /^1$/.test(first.text) && /^[.)] \S/.test(following);
  const opens =
    !/[\p{L}\d]/u.test(text.slice(0, first.start)) &&
    /^[%*]*(?: \p{L}+)?(?:\s*\n|[.,;:] | \(| because\b)/u.test(following);
  if (opens && !isListed) return first;
  const outsideAsides = text.replace(/\([^()]*\)/g, (aside) => ' '.repeat(aside.length));
  return mentions.findLast(({ start }) => outsideAsides[start] !== ' ') ?? mentions.at(-1);
}
