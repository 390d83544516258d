import { InputError, quote } from '@hedgeset/errors';
import type { FileRow } from '@hedgeset/rows';

const IDS_RECALLED = 1000;
/** Repeated ids may pair up like this by chance, but not so many. */
const PAIRS_TO_BE_SURE = 10;
const ROUNDING_ALLOWED = 0.001;

/**
 * A long table of two classes, sorted by class, begins just like a binary model's column beside the
 * true labels. It shows itself when its ids come back with the other class and the rest of 1.
 */
export class MeltedPairCheck {
  private readonly first = new Map<unknown, { label: unknown; score: number }>();
  private pairs = 0;

  constructor(private readonly file: string) {}

  add({ id, label, scores }: FileRow): void {
    if (id === undefined || !(scores instanceof Float64Array) || scores.length !== 1) return;
    const earlier = this.first.get(id);
    if (earlier === undefined) {
      if (this.first.size < IDS_RECALLED) this.first.set(id, { label, score: scores[0] });
      return;
    }
    const isPair =
      earlier.label !== label && Math.abs(earlier.score + scores[0] - 1) <= ROUNDING_ALLOWED;
    if (!isPair || ++this.pairs < PAIRS_TO_BE_SURE) return;
    throw new InputError(
      'ambiguous_input',
      `${this.file}: ids such as ${quote(id)} come back with the other class and the rest of the probability, so this is a line for each input and class. Sort the table by id.`,
    );
  }
}
