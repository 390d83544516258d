import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Where Debian's wordnet-base puts WordNet 3.0, unless the command line names another folder. */
const FOLDER = process.argv[2] ?? '/usr/share/wordnet';

export interface Synset {
  readonly offset: string;
  readonly words: string[];
  /** Offsets, of instance hypernyms too. */
  readonly hypernyms: string[];
  readonly gloss: string;
}

/** The licence heads each file, on indented and numbered lines. */
function readDatabaseFile(name: string): { notice: string[]; entries: string[] } {
  const lines = readFileSync(join(FOLDER, name), 'latin1').split('\n').filter(Boolean);
  return {
    notice: lines
      .filter((line) => line.startsWith(' '))
      .map((line) => line.replace(/^ +\d+ ?/, '').trimEnd()),
    entries: lines.filter((line) => !line.startsWith(' ')),
  };
}

export function readNouns(): { notice: string; synsets: Synset[] } {
  const { notice, entries } = readDatabaseFile('data.noun');
  if (!notice.some((line) => line.startsWith('WordNet 3.0 ')))
    throw new Error(`${FOLDER} is not WordNet 3.0.`);
  return { notice: `${notice.join('\n')}\n`, synsets: entries.map(parseSynset) };
}

/** offset, file, type, word count in hex, (word, id)…, pointer count, (symbol, offset, type, ends)… | gloss */
function parseSynset(line: string): Synset {
  const [head, gloss] = line.split(' | ');
  const [offset, , , wordCount, ...rest] = head.split(' ');
  const wordFields = 2 * parseInt(wordCount, 16);
  const pointers = rest.slice(wordFields + 1);
  return {
    offset,
    words: rest
      .slice(0, wordFields)
      .filter((_, i) => i % 2 === 0)
      .map((word) => word.replaceAll('_', ' ')),
    hypernyms: pointers.filter((_, i) => i % 4 === 1 && pointers[i - 1].startsWith('@')),
    gloss: gloss.trim(),
  };
}

/** Each noun's synsets, most common sense first. */
export function readSenses(): Map<string, string[]> {
  return new Map(
    readDatabaseFile('index.noun').entries.map((line) => {
      const fields = line.trim().split(' ');
      return [fields[0], fields.slice(-Number(fields[2]))];
    }),
  );
}
