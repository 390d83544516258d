import { InputError, quote } from '@hedgeset/errors';

const MOST_IDS_REMEMBERED = 1_000_000;

/** Refuses two files that hold the same ids in different orders. Ids that are merely spelt differently pass. */
export class IdOrderCheck {
  private readonly unmatched = [new Set<string>(), new Set<string>()];

  constructor(
    private readonly scoreFile: string,
    private readonly labelFile: string,
  ) {}

  add(ofScores: string | number | undefined, ofLabel: string | number | undefined): void {
    if (ofScores === undefined || ofLabel === undefined) return;
    const ids = [String(ofScores), String(ofLabel)];
    if (ids[0] === ids[1]) return;
    const moved = ids.find((id, side) => this.unmatched[1 - side].has(id));
    if (moved !== undefined) {
      throw new InputError(
        'ambiguous_input',
        `The id ${quote(moved)} is on different rows of ${this.scoreFile} and ${this.labelFile}, and rows are paired by position. Sort both files alike, or drop the ids of one.`,
      );
    }
    if (this.unmatched[0].size < MOST_IDS_REMEMBERED)
      ids.forEach((id, side) => this.unmatched[side].add(id));
  }
}
