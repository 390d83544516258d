import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { hierarchy, toClassIds, type HierarchySpace } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { packageFile } from '../package-file';

/** One line a synset, in order: its offset, its hypernyms' offsets, and its words. Tab-separated. */
export const WORDNET_TABLE = ['data', 'wordnet', 'nouns.tsv.gz'];

const OFFSET_LENGTH = 8;

/** WordNet 3.0 above the given noun synsets, which are written as ImageNet does: "n02084071". */
export function wordnet(classes: readonly string[]): HierarchySpace {
  const leaves = toClassIds(classes);
  const lineOf = lineFinder(gunzipSync(readFileSync(packageFile(...WORDNET_TABLE))).toString());
  const names: Record<string, string> = {};
  const edges: [string, string][] = [];
  // A set visits what is added to it during the loop.
  const reached = new Set(leaves);
  for (const id of reached) {
    const line = lineOf(id);
    if (line === undefined) {
      throw new InputError(
        'invalid_space',
        `${quote(id)} is not a WordNet 3.0 noun. Write ids like "n02084071"; WordNet 3.1 numbers its synsets differently.`,
      );
    }
    const [, hypernyms, words] = line.split('\t');
    names[id] = words;
    for (let at = 0; at < hypernyms.length; at += OFFSET_LENGTH + 1) {
      const parent = `n${hypernyms.slice(at, at + OFFSET_LENGTH)}`;
      edges.push([parent, id]);
      reached.add(parent);
    }
  }
  return hierarchy({ leaves, edges, names });
}

/** Finds a synset's line by bisection, so that no other line is cut out of the table. */
function lineFinder(table: string): (id: string) => string | undefined {
  const starts = [0];
  for (let end = table.indexOf('\n'); end >= 0; end = table.indexOf('\n', end + 1))
    starts.push(end + 1);
  starts.push(table.length + 1);
  return (id) => {
    if (id.length !== 1 + OFFSET_LENGTH || id[0] !== 'n') return undefined;
    for (let low = 0, high = starts.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      let order = 0;
      for (let i = 0; i < OFFSET_LENGTH && order === 0; i++)
        order = table.charCodeAt(starts[middle] + i) - id.charCodeAt(1 + i);
      if (order === 0) return table.slice(starts[middle], starts[middle + 1] - 1);
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return undefined;
  };
}
