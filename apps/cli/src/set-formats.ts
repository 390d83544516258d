import { describeSet, type BadRow, type PredictionSet, type SetNode } from '@hedgeset/public';
import { describeGuess, describePath, describeTop, shortName } from '@hedgeset/kinds';
import { isBadRow } from '@hedgeset/rows';
import { visible } from '@hedgeset/views/visible';
import type { RowFlags } from './flags';
import { escapedIfShown } from './terminal';

/** WordNet's paths are a dozen names long, and the last few say the most. */
const MOST_NAMES = 4;

/** Any detail follows the set, indented. */
export function inWords(set: PredictionSet | BadRow): string {
  if (isBadRow(set)) return visible(`${set.id}: error: ${set.error.message}`);
  const { best, suggestion } = set;
  let text = titled(String(set.id), set);
  if (best) text += `\n  best guess: ${visible(describeGuess(best))}`;
  if (suggestion) text += `\n${titled('  withheld', suggestion)}`;
  for (const node of placedNodes(set))
    text += `\n  ${visible([describePath(node, MOST_NAMES), describeTop(node)].filter(Boolean).join(': '))}`;
  return text;
}

/** Code keeps its lines and tabs. */
function titled(title: string, set: PredictionSet): string {
  if (!set.text?.includes('\n')) return visible(`${title}: ${describeSet(set)}`);
  const lines = set.text.split(/\r?\n/).map((line) => line.split('\t').map(visible).join('\t'));
  return [visible(`${title}:`), ...lines, ''].join('\n');
}

/** The nodes that have a path: the set's, or those that it withheld. */
function placedNodes({ nodes, suggestion }: PredictionSet): SetNode[] {
  return (suggestion?.nodes ?? nodes).filter(({ path }) => path);
}

const DETAIL_COLUMNS = ['best', 'bestId', 'bestMass', 'path', 'top', 'suggestion'];

/** The byte-order mark makes Excel read UTF-8. */
export function csvHeader({ keepGoing, detail }: RowFlags): string {
  const added = [...(detail ? DETAIL_COLUMNS : []), ...(keepGoing ? ['error'] : [])];
  return `\uFEFF${['id', 'set', 'size', 'mass', ...added].join()}\n`;
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvFormat({
  keepGoing,
  detail,
}: RowFlags): (set: PredictionSet | BadRow) => string {
  const { stringify } = require('csv-stringify/sync') as typeof import('csv-stringify/sync');
  const options = { escape_formulas: true, quoted_string: true, eof: false };
  const blanks = Array<null>(3 + (detail ? DETAIL_COLUMNS.length : 0)).fill(null);
  return (set) => {
    const cells = isBadRow(set)
      ? [set.id, ...blanks, set.error.message]
      : [
          ...[set.id, describeSet(set), set.size, set.mass],
          ...(detail ? detailCells(set) : []),
          ...(keepGoing ? [null] : []),
        ];
    return escapedIfShown(stringify([cells], options));
  };
}

/** `path` and `top` have a part for each node, in the set's order. */
function detailCells(set: PredictionSet): (string | number | undefined)[] {
  const { best, suggestion } = set;
  const byNode = (describe: (node: SetNode) => string): string | undefined =>
    placedNodes(set).map(describe).join(' | ') || undefined;
  return [
    best && shortName(best),
    best?.id,
    best?.mass,
    byNode((node) => describePath(node)),
    byNode(({ top = [] }) => top.map(describeGuess).join(', ')),
    suggestion && describeSet(suggestion),
  ];
}
