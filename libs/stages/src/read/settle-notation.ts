import { InputError, locate, quote } from '@hedgeset/errors';
import { lookAhead, watchEach } from '@hedgeset/formats';
import { kindOf, NOTATION_OPTIONS, type Clue, type NotationOptions } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { ORIGIN, placeOf } from '@hedgeset/rows';
import type { OpenRows } from './open-rows';

/** How many rows may wait in memory for one that shows the notation. */
const MOST_WAITING_ROWS = 10_000;
/** A model now and then writes a date the other way round, which is no reason to refuse its file. */
const CLEAR_MAJORITY = 3;

type Placed = Clue & { readonly place: string };

/** Decides once how dates or amounts are written, by an option or else by the rows, and puts it in the space. */
export async function settleNotation(opened: OpenRows, options: object): Promise<OpenRows> {
  const { notation } = kindOf(opened.space);
  const given: NotationOptions = settingsOf(NOTATION_OPTIONS, options);
  for (const [option, value] of Object.entries(given)) {
    if (value !== undefined && option !== notation?.option)
      throw new InputError('invalid_option', `${option} does not apply to this kind of space.`);
  }
  if (notation === undefined) return opened;
  const stated = given[notation.option] ?? notation.settled;
  if (stated !== undefined) return { ...opened, space: notation.settle(stated) };

  let proof: Placed | undefined;
  const hints = new Set<string>();
  const answers = new Map<string, { first: Placed; count: number }>();
  const conflict = (clue: Clue, other: Placed): InputError =>
    new InputError(
      'ambiguous_input',
      `${quote(clue.text)} needs ${notation.flag} ${clue.choice}, but ${quote(other.text)} (${other.place}) needs ${notation.flag} ${other.choice}. Give one of these options.`,
    );
  const note = (clue: Clue, place: string): void => {
    if (clue.isHint) return void hints.add(clue.choice);
    if (clue.isLabel) {
      proof ??= { ...clue, place };
      if (clue.choice !== proof.choice) throw conflict(clue, proof);
      return;
    }
    const seen = answers.get(clue.choice) ?? { first: { ...clue, place }, count: 0 };
    answers.set(clue.choice, { ...seen, count: seen.count + 1 });
  };
  let position = 0;
  const watched = watchEach(opened.rows, (row) => {
    const place = placeOf(row[ORIGIN], position++);
    try {
      for (const clue of notation.cluesIn(row)) note(clue, place);
    } catch (error) {
      throw locate(error, place);
    }
  });
  const { first, all: rows } = await lookAhead(
    watched,
    (read) => proof !== undefined || read.length >= MOST_WAITING_ROWS,
  );
  const [usual, rare] = [...answers.values()].sort((a, b) => b.count - a.count);
  if (proof === undefined && rare && usual.count < CLEAR_MAJORITY * rare.count)
    throw locate(conflict(rare.first, usual.first), rare.first.place);
  proof ??= usual?.first;
  if (proof === undefined && hints.size === 1)
    proof = { choice: [...hints][0], text: 'a label', place: `the first ${first.length} rows` };
  return { ...opened, rows, space: proof ? notation.settle(proof.choice) : opened.space };
}
