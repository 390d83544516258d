export interface Lookahead<Item> {
  readonly first: Item[];
  /** Every item, the first ones included. */
  readonly all: AsyncGenerator<Item>;
}

/** Reads ahead until `isEnough` or the end, without losing what was read. */
export async function lookAhead<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  isEnough: (first: readonly Item[]) => boolean,
): Promise<Lookahead<Item>> {
  const iterator = asyncIteratorOf(items);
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

export function asyncIteratorOf<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
): AsyncIterator<Item> {
  if (Symbol.asyncIterator in items) return items[Symbol.asyncIterator]();
  const iterator = items[Symbol.iterator]();
  return { next: () => Promise.resolve(iterator.next()) };
}
