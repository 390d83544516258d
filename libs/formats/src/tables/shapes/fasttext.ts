import { InputError, quote } from '@hedgeset/errors';
import { numberIn, ORIGIN, placeOf, type FileRow } from '@hedgeset/rows';
import type { ReadContext } from '../../read-options';
import { isNumber } from '../cells';
import type { TableRecord } from '../delimited-text';

const PREFIX = '__label__';

const wordsOf = ({ cells }: TableRecord): string[] => cells.join(' ').trim().split(/\s+/);

/** A header may name its columns with the prefix too, but has no number after them. */
export function isFastText(record: TableRecord): boolean {
  const [first, second = ''] = wordsOf(record);
  return first.startsWith(PREFIX) && isNumber(second);
}

/** The lines of `fasttext predict-prob`: labels, each followed by its probability. */
export async function* fastTextRows(
  file: string,
  records: AsyncIterable<TableRecord>,
  { classes, onNote }: ReadContext,
): AsyncGenerator<FileRow> {
  onNote?.('Layout', "fastText's labels and probabilities");
  let position = 0;
  for await (const record of records) {
    const origin = { file, line: record.line };
    const words = wordsOf(record);
    const scores = [];
    for (let i = 0; i < words.length; i += 2) {
      const [word, score] = [words[i], numberIn(words[i + 1] ?? '')];
      if (!word.startsWith(PREFIX) || Number.isNaN(score))
        throw new InputError(
          'invalid_scores',
          `${placeOf(origin, position)}: ${quote(word)} is not a fastText label with a probability. Write the file with "fasttext predict-prob".`,
        );
      const label = classes.columnOfId(word) === undefined ? word.slice(PREFIX.length) : word;
      // fastText adds 1e-5 to every probability.
      scores.push({ label, score: Math.min(1, score) });
    }
    position++;
    yield { scores, [ORIGIN]: origin };
  }
}
