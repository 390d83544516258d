export interface Lookahead<Item> {
  readonly first: Item[];
  /** Every item, the first ones included. */
  readonly all: AsyncGenerator<Item>;
}

/** Reads ahead until `isEnough` or the end, without losing what was read. */
export async function lookAhead<Item>(
  items: AsyncIterable<Item>,
  isEnough: (first: readonly Item[]) => boolean,
): Promise<Lookahead<Item>> {
  const iterator = items[Symbol.asyncIterator]();
  const first: Item[] = [];
  while (!isEnough(first)) {
    const next = await iterator.next();
    if (next.done) break;
    first.push(next.value);
  }
  async function* all(): AsyncGenerator<Item> {
    try {
      yield* first;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { first, all: all() };
}
