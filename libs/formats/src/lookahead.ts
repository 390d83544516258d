import { Batched, Cursor, type Batches, type Items } from './batched';

export interface Lookahead<Item> {
  readonly first: Item[];
  /** Every item, the first ones included. */
  readonly all: AsyncIterable<Item>;
  /** For when `all` will not be read. */
  readonly close: () => Promise<void>;
}

/** Reads ahead until `isEnough` or the end, without losing what was read. */
export async function lookAhead<Item>(
  items: Items<Item>,
  isEnough: (first: readonly Item[]) => boolean,
): Promise<Lookahead<Item>> {
  const cursor = new Cursor(items);
  const close = (): Promise<void> => cursor.close();
  const first: Item[] = [];
  try {
    while (!isEnough(first)) {
      const next = cursor.inHand.next();
      if (!next.done) first.push(next.value);
      else if (!(await cursor.refill())) break;
    }
  } catch (error) {
    await close();
    throw error;
  }
  async function* all(): Batches<Item> {
    try {
      yield first;
      yield* cursor.rest();
    } finally {
      await close();
    }
  }
  return { first, all: new Batched(all()), close };
}
