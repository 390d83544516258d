import { InputError, locate, quote } from '@hedgeset/errors';
import { kindOf, type Evidence, type FitChoice, type Input, type Recipe } from '@hedgeset/kinds';
import { normaliseRow, ORIGIN, placeOf, type FileRow, type Row } from '@hedgeset/rows';

const LONGEST_CAPTION = 500;

/** Checks whichever of a row's fields the space reads. */
export type EvidenceReader = (row: Row) => Evidence;

export function readerFor(
  reading: Pick<Recipe, 'space' | 'scoreType'> & FitChoice,
): EvidenceReader {
  return kindOf(reading.space).reader(reading.scoreType, reading);
}

export function asRow(row: unknown, position: number): FileRow {
  try {
    return normaliseRow(row);
  } catch (error) {
    throw locate(error, placeOf((row as FileRow | undefined)?.[ORIGIN], position));
  }
}

export function readInput(row: FileRow, position: number, read: EvidenceReader): Input {
  try {
    const id: unknown = row.id ?? position;
    if (typeof id !== 'string' && typeof id !== 'number') {
      throw new InputError('invalid_scores', `its id is ${quote(id)}. Use text or a number.`);
    }
    const { group, text, question, prefix } = row as Record<string, unknown>;
    const caption =
      typeof prefix === 'string' ? prefix.slice(-LONGEST_CAPTION) : (text ?? question);
    return {
      id,
      scores: read(row),
      group:
        ['string', 'number', 'boolean'].includes(typeof group) && group !== ''
          ? String(group)
          : undefined,
      caption: typeof caption === 'string' ? caption.slice(0, LONGEST_CAPTION) : undefined,
    };
  } catch (error) {
    throw locate(error, placeOf(row[ORIGIN], position));
  }
}
