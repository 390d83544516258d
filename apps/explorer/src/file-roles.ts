import type { FileRole } from './inputs';

const HEAD_BYTES = 2 ** 16;
/** The first that matches wins: "class_scores" holds scores, and "class_labels" lists classes. */
const NAMES: readonly (readonly [FileRole, RegExp])[] = [
  ['scores', /score|prob|logit|pred|label+ed/],
  ['space', /hierarch|taxonom|ontolog|tree|space|edges|parents|\.(?:ya?ml|obo|owl|ttl)$/],
  ['classes', /classes|class.?(?:name|list|label|index)|id2label|synset/],
  ['labels', /label|truth|target|gold|^y[_.]/],
];
const EVIDENCE_KEY = /"(?:scores?|prob\w*|logits|samples|response|choices|tokens)"\s*:/;
const HIERARCHY_KEY = /"(?:edges|children|parents?|leaves)"\s*:/;
const FRACTION = /(?:^|[\s,;:["])-?\d*\.\d+(?:e[-+]?\d+)?(?:$|[\s,;\]}"])/i;

/** What a file's start could be, likeliest first. */
function rolesByContent(head: string): FileRole[] {
  if (head.startsWith('NUMPY', 1))
    return /'shape': \(\d+,(?: 1)?\)/.test(head)
      ? ['labels', 'scores', 'classes']
      : ['scores', 'labels'];
  if (head.includes('\0')) return ['scores', 'labels', 'space', 'classes'];
  if (EVIDENCE_KEY.test(head)) return ['scores'];
  if (HIERARCHY_KEY.test(head)) return ['space'];
  if (FRACTION.test(head)) return ['scores', 'labels', 'space', 'classes'];
  if (/^\s*\{/.test(head)) return ['space', 'classes', 'labels', 'scores'];
  const isList = /^\s*\[[^[{]*$/.test(head);
  const entries = head.split(isList ? /[[\],]/ : /[\r\n]/).filter((entry) => entry.trim());
  const isFlat = isList || entries.some((line) => !/[,;\t>/]/.test(line));
  if (!isFlat || (!isList && /^[ \t]+\S/m.test(head)))
    return ['space', 'labels', 'classes', 'scores'];
  // A class list has no repeats, and few files of labels have none, whatever they are called.
  const isDistinct = new Set(entries.map((entry) => entry.trim())).size === entries.length;
  return isDistinct ? ['classes', 'labels', 'space'] : ['labels'];
}

/** Gives each file a box, by its start and its name. A file that is left `unplaced` found its boxes taken. */
export async function placeFiles(
  files: readonly File[],
): Promise<{ placed: Partial<Record<FileRole, File>>; unplaced: File[] }> {
  const guesses = await Promise.all(
    files.map(async (file) => {
      // A folder cannot be read.
      const roles = await file
        .slice(0, HEAD_BYTES)
        .text()
        .then(rolesByContent, (): FileRole[] => []);
      const named = NAMES.find(([, pattern]) => pattern.test(file.name.toLowerCase()))?.[0];
      const isNamed = named !== undefined && roles.includes(named);
      // "labels.txt" is a common name for a class list, so it yields to a file that can only be labels.
      const sureness = roles.length === 1 ? 2 : Number(isNamed);
      return { file, sureness, roles: isNamed ? [named, roles[0]] : roles.slice(0, 1) };
    }),
  );
  const placed: Partial<Record<FileRole, File>> = {};
  const unplaced: File[] = [];
  for (const { file, roles } of guesses.sort((a, b) => b.sureness - a.sureness)) {
    const role = roles.find((each) => placed[each] === undefined);
    if (role) placed[role] = file;
    else unplaced.push(file);
  }
  return { placed, unplaced };
}
