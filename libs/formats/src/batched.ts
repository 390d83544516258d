export type Items<Item> = AsyncIterable<Item> | Iterable<Item>;

/** A batch may make its items as they are asked for, so each must be used up before the next. */
export type Batches<Item> = AsyncIterable<Iterable<Item>>;

/**
 * Items that need waiting for only between batches. An `await` for each row in each stage would
 * cost more than most rows' work. Rows still pass through all the stages one at a time, in order.
 */
export class Batched<Item> implements AsyncIterable<Item> {
  constructor(readonly batches: Batches<Item>) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    for await (const batch of this.batches) for (const item of batch) yield item;
  }
}

export function batchesOf<Item>(items: Items<Item>): Batches<Item> {
  if (items instanceof Batched) return (items as Batched<Item>).batches;
  async function* batches(): Batches<Item> {
    if (Symbol.asyncIterator in items) for await (const item of items) yield [item];
    else yield items;
  }
  return batches();
}

/** `open` runs when the first item is asked for. */
export function whenOpened<Item>(open: () => Promise<Items<Item>>): Batched<Item> {
  async function* batches(): Batches<Item> {
    yield* batchesOf(await open());
  }
  return new Batched(batches());
}

/** `change` is given each batch in turn. */
export function mapBatches<Item, Result>(
  items: Items<Item>,
  change: (batch: Iterable<Item>) => Iterable<Result>,
): Batched<Result> {
  async function* batches(): Batches<Result> {
    for await (const batch of batchesOf(items)) yield change(batch);
  }
  return new Batched(batches());
}

export function mapEach<Item, Result>(
  items: Items<Item>,
  change: (item: Item) => Result,
): Batched<Result> {
  return mapBatches(items, (batch) => changed(batch, change));
}

/** Passes the items on, once `look` has seen each. */
export function watchEach<Item>(items: Items<Item>, look: (item: Item) => void): Batched<Item> {
  return mapEach(items, (item) => (look(item), item));
}

function* changed<Item, Result>(
  batch: Iterable<Item>,
  change: (item: Item) => Result,
): Generator<Result> {
  for (const item of batch) yield change(item);
}

/** For a reader that stops within a batch. */
export class Cursor<Item> {
  /** What is left of the batch in hand. */
  inHand: Iterator<Item> = [].values();
  private readonly batches: AsyncIterator<Iterable<Item>>;

  constructor(items: Items<Item>) {
    this.batches = batchesOf(items)[Symbol.asyncIterator]();
  }

  /** Takes the next batch in hand, if there is one. */
  async refill(): Promise<boolean> {
    const next = await this.batches.next();
    if (!next.done) this.inHand = next.value[Symbol.iterator]();
    return !next.done;
  }

  async *rest(): Batches<Item> {
    do yield { [Symbol.iterator]: () => this.inHand };
    while (await this.refill());
  }

  async close(): Promise<void> {
    this.inHand.return?.();
    await this.batches.return?.();
  }
}
