import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { hierarchy, toClassIds, type HierarchySpace } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { packageFile } from '../package-file';

/** One line a synset: its offset, its hypernyms' offsets, and its words. Tab-separated. */
export const WORDNET_TABLE = ['data', 'wordnet', 'nouns.tsv.gz'];

const OFFSET_LENGTH = 8;

/** WordNet 3.0 above the given noun synsets, which are written as ImageNet does: "n02084071". */
export function wordnet(classes: readonly string[]): HierarchySpace {
  const leaves = toClassIds(classes);
  const table = gunzipSync(readFileSync(packageFile(...WORDNET_TABLE))).toString();
  const lines = new Map(
    table.split('\n').map((line) => [`n${line.slice(0, OFFSET_LENGTH)}`, line]),
  );
  const names: Record<string, string> = {};
  const edges: [string, string][] = [];
  // A set visits what is added to it during the loop.
  const reached = new Set(leaves);
  for (const id of reached) {
    const line = lines.get(id);
    if (line === undefined) {
      throw new InputError(
        'invalid_space',
        `${quote(id)} is not a WordNet 3.0 noun. Write ids like "n02084071"; WordNet 3.1 numbers its synsets differently.`,
      );
    }
    const [, hypernyms, words] = line.split('\t');
    names[id] = words;
    for (const offset of hypernyms.split(' ').filter(Boolean)) {
      edges.push([`n${offset}`, id]);
      reached.add(`n${offset}`);
    }
  }
  return hierarchy({ leaves, edges, names });
}
