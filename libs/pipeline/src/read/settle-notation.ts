import { InputError, locate, quote } from '@hedgeset/errors';
import { lookAhead, watchEach } from '@hedgeset/formats';
import { kindOf, NOTATION_OPTIONS, type Clue } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { ORIGIN, placeOf } from '@hedgeset/rows';
import type { OpenRows } from './open-rows';

/** How many rows may wait in memory for one that shows the notation. */
const MOST_WAITING_ROWS = 10_000;
/** A model now and then writes a date the other way round, which is no reason to refuse its file. */
const CLEAR_MAJORITY = 3;
/** A choice that rests on fewer could have gone the other way on another sample, which the proofs leave out. */
const ROWS_TO_BE_SURE = 10;

type Placed = Clue & { readonly place: string };

/** Decides once how dates or amounts are written, by an option or else by the rows, and puts it in the space. */
export async function settleNotation(opened: OpenRows, options: object): Promise<OpenRows> {
  const notation = kindOf(opened.space).reading?.notation;
  const given: Record<string, string | undefined> = settingsOf(NOTATION_OPTIONS, options);
  if (notation === undefined) return opened;
  const stated = given[notation.option] ?? notation.settled;
  if (stated !== undefined) return { ...opened, space: notation.settle(stated) };

  let proof: Placed | undefined;
  const [hints, hintingRows] = [new Set<string>(), new Set<string>()];
  const answers = new Map<string, { first: Placed; count: number; rows: Set<string> }>();
  const conflict = (clue: Clue, other: Placed): InputError =>
    new InputError(
      'ambiguous_input',
      `${quote(clue.text)} needs ${notation.flag} ${clue.choice}, but ${quote(other.text)} (${other.place}) needs ${notation.flag} ${other.choice}. Give one of these options.`,
    );
  const note = (clue: Clue, place: string): void => {
    if (clue.isHint) {
      hints.add(clue.choice);
      hintingRows.add(place);
      return;
    }
    if (clue.isLabel) {
      proof ??= { ...clue, place };
      if (clue.choice !== proof.choice) throw conflict(clue, proof);
      return;
    }
    const seen = answers.get(clue.choice) ?? {
      first: { ...clue, place },
      count: 0,
      rows: new Set(),
    };
    answers.set(clue.choice, { ...seen, count: seen.count + 1, rows: seen.rows.add(place) });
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
  const isByLabel = proof !== undefined;
  proof ??= usual?.first;
  if (proof === undefined && hints.size === 1)
    proof = { choice: [...hints][0], text: 'a label', place: `the first ${first.length} rows` };
  if (proof === undefined) return { ...opened, rows };
  const isSettled = isByLabel || (usual?.rows.size ?? hintingRows.size) >= ROWS_TO_BE_SURE;
  const doubt = `The answers were read with ${notation.flag} ${proof.choice}, which only a few of these rows show. The promise takes that as fixed beforehand, so give the option.`;
  return {
    ...opened,
    rows,
    space: notation.settle(proof.choice),
    warnings: [...opened.warnings, ...(isSettled ? [] : [doubt])],
  };
}
