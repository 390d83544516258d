import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { boundariesUpTo, hierarchy, toClassIds, type HierarchySpace } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { packageFile } from '../package-file';

/** One line a synset, in order: its offset, its hypernyms' offsets, and its words. Tab-separated. */
export const WORDNET_TABLE = ['data', 'wordnet', 'nouns.tsv.gz'];

const OFFSET_LENGTH = 8;

/** WordNet 3.0 above the given noun synsets, which are written as ImageNet does: "n02084071". */
export function wordnet(classes: readonly string[]): HierarchySpace {
  const leaves = toClassIds(classes);
  const table = gunzipSync(readFileSync(packageFile(...WORDNET_TABLE))).toString();
  const { starts, lineAt } = indexOf(table);
  const idOfLine = new Array<string | undefined>(starts.length);
  const reached = leaves.map((id) => {
    const line = /^n\d{8}$/.test(id) ? lineAt(offsetIn(id, 1)) : -1;
    if (line < 0) {
      throw new InputError(
        'invalid_space',
        `${quote(id)} is not a WordNet 3.0 noun. Write ids like "n02084071"; WordNet 3.1 numbers its synsets differently.`,
      );
    }
    idOfLine[line] = id;
    return line;
  });
  const names: Record<string, string> = {};
  const edges: [string, string][] = [];
  // The loop also visits the lines that it adds.
  for (const line of reached) {
    const id = idOfLine[line]!;
    const hypernyms = starts[line] + OFFSET_LENGTH + 1;
    const end = table.indexOf('\t', hypernyms);
    names[id] = table.slice(end + 1, starts[line + 1] - 1);
    for (let at = hypernyms; at < end; at += OFFSET_LENGTH + 1) {
      const above = lineAt(offsetIn(table, at));
      if (idOfLine[above] === undefined) reached.push(above);
      edges.push([(idOfLine[above] ??= `n${table.slice(at, at + OFFSET_LENGTH)}`), id]);
    }
  }
  return hierarchy({ leaves, edges, names });
}

function offsetIn(text: string, from: number): number {
  let offset = 0;
  for (let i = from; i < from + OFFSET_LENGTH; i++) offset = 10 * offset + text.charCodeAt(i) - 48;
  return offset;
}

/** Finds a synset's line by bisection, so that no other line is cut out of the table. */
function indexOf(table: string): { starts: number[]; lineAt: (offset: number) => number } {
  const starts: number[] = [];
  const offsets: number[] = [];
  for (let start = 0; start < table.length; start = table.indexOf('\n', start) + 1 || Infinity) {
    starts.push(start);
    offsets.push(offsetIn(table, start));
  }
  starts.push(table.length + 1);
  const lineAt = (offset: number): number => {
    const line = boundariesUpTo(offsets, offset) - 1;
    return offsets[line] === offset ? line : -1;
  };
  return { starts, lineAt };
}
