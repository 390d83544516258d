import {
  code,
  type Language,
  digits,
  flat,
  spaceFromJSON,
  wordnet,
  years,
  type Space,
} from '@hedgeset/dag';
import { InputError, locate, quote } from '@hedgeset/errors';
import { nameOfSource, openSource, type Source } from './bytes/source';
import { readWholeText } from './bytes/text';
import { readJson } from './json/parse-json';
import type { ReadOptions } from './read-options';

/** A space that needs no file: "flat", "digits:3", "code:python" or "years:1000-2029". */
export function namedSpace(text: string): Space | undefined {
  if (text === 'flat') return flat();
  if (text.startsWith('code:')) return code(text.slice('code:'.length) as Language);
  const [, kind, argument] = /^(digits|years)(?::(.*))?$/.exec(text) ?? [];
  if (kind === undefined) return undefined;
  const range = /^(-?\d+)(?:-|–|\.\.)(-?\d+)$/.exec(argument);
  if (kind === 'years' && range) return years(Number(range[1]), Number(range[2]));
  if (kind === 'digits' && /^\d+$/.test(argument)) return digits(Number(argument));
  const example = kind === 'years' ? 'years:1000-2029' : 'digits:3';
  throw new InputError(
    'invalid_space',
    `The space ${quote(text)} is incomplete; write it like ${example}.`,
  );
}

/** Anything that `--space` takes: a named space, "wordnet:CLASSES", "flat:CLASSES" or a hierarchy file. */
export async function readSpace(
  source: Source,
  { encoding }: Pick<ReadOptions, 'encoding'> = {},
): Promise<Space> {
  if (typeof source === 'string') {
    const named = namedSpace(source);
    if (named) return named;
    const [, kind, file] = /^(wordnet|flat):(.+)$/.exec(source) ?? [];
    if (kind !== undefined) {
      const lines = await readClassLines(file, encoding);
      return from(file, () => (kind === 'flat' ? flat(lines) : wordnet(lines.map(synsetIn))));
    }
  }
  const json = await readJson(source, encoding);
  return from(source, () => spaceFromJSON(json));
}

function from(source: Source, make: () => Space): Space {
  try {
    return make();
  } catch (error) {
    throw locate(error, nameOfSource(source));
  }
}

async function readClassLines(source: Source, encoding: string | undefined): Promise<string[]> {
  const text = await readWholeText(await openSource(source), encoding);
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
}

function synsetIn(line: string): string {
  return /(?<![a-z\d])n\d{8}(?!\d)/.exec(line)?.[0] ?? line;
}
