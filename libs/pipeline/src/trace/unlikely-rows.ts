import { allowedMisses, type ErrorRates } from '@hedgeset/walk';
import { Batched, batchesOf, type Batches, type Items } from '@hedgeset/formats';
import { detached, truthScore, type Example } from '@hedgeset/kinds';

/** Of the misses allowed. With more rows put off, the first walk ends too early to save them much. */
const SHARE_PUT_OFF = 0.5;
/** More are held while rows still arrive, since the least likely may come first. */
const SPARE_ROWS = 50;
const MOST_SCORES_HELD = 2_000_000;

export interface Held {
  readonly example: Example;
  readonly position: number;
  readonly score: number;
}

/** Holds back about the rows whose truth has the lowest score. Which they are changes only the time taken. */
export class UnlikelyRows {
  /** Once the others have all gone by: the least likely first. */
  readonly held: Held[] = [];
  /** The positions of the others, in the order in which they were given. */
  readonly passedOn: number[] = [];
  private heldScores = 0;
  private seen = 0;
  /** No row with this score or more is held from now on. */
  private cut = Infinity;

  constructor(private readonly rates: ErrorRates) {}

  /** Gives the other rows. */
  takeFrom(examples: Items<Example>): Batched<Example> {
    return new Batched(this.batches(examples));
  }

  private async *batches(examples: Items<Example>): Batches<Example> {
    for await (const batch of batchesOf(examples)) yield this.sift(batch);
    const allowed = Math.max(0, allowedMisses(this.seen, this.rates));
    yield this.keepOnly(Math.ceil(SHARE_PUT_OFF * allowed));
  }

  private *sift(batch: Iterable<Example>): Generator<Example> {
    for (const example of batch) {
      const position = this.seen++;
      const score = truthScore(example) ?? Infinity;
      if (score >= this.cut) {
        this.passedOn.push(position);
        yield example;
        continue;
      }
      this.held.push({ example: detached(example), position, score });
      this.heldScores += example.scores.values.length;
      const room = SPARE_ROWS + SHARE_PUT_OFF * this.rates.epsilon * this.seen;
      // A fifth go at once, so that sorting is rare.
      if (0.8 * this.held.length > room || this.heldScores > MOST_SCORES_HELD)
        yield* this.keepOnly(Math.floor(0.8 * this.held.length));
    }
  }

  private keepOnly(count: number): Example[] {
    const released = this.held.sort((a, b) => a.score - b.score).splice(count);
    if (released.length > 0) this.cut = released[0].score;
    for (const { example, position } of released) {
      this.heldScores -= example.scores.values.length;
      this.passedOn.push(position);
    }
    return released.map(({ example }) => example);
  }
}
