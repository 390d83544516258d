import { batchesOf, mapEach, watchEach, type Items } from '@hedgeset/formats';
import { detached, type Example } from '@hedgeset/kinds';
import { shuffled, type Random } from '@hedgeset/stats';
import { collect } from '../collect';
import { ExampleStore } from './example-store';
import { NO_DRAWS, RowSeed } from './row-seed';

export interface Census {
  readonly total: number;
  readonly smallestGroup: number;
}

/** The rows in a random order, so that any number from the front are a fair sample to set aside. */
export interface Draw {
  /** Absent where none may be set aside, and the rows stream through uncounted. */
  readonly census?: Census;
  first(count: number): Promise<Example[]>;
  /** The others, in the order in which they came. */
  allBut(count: number): Items<Example>;
  /** Depends on the rows as well as the seed. For use once they have all gone by. */
  readonly random: Random;
  /** Frees the disk that the rows may have taken. */
  close(): Promise<void>;
}

/** For rows of which none is set aside. Only a walk that `draws` needs the digest of every score. */
export function passThrough(examples: Items<Example>, seed: number, draws = false): Draw {
  const digest = new RowSeed(seed);
  return {
    first: () => Promise.resolve([]),
    allBut: () => (draws ? watchEach(examples, (example) => digest.add(example)) : examples),
    random: draws ? digest.random : NO_DRAWS,
    close: () => Promise.resolve(),
  };
}

/** Reads every row, as a fair draw has to reach the end of a sorted file. */
export async function drawFrom(
  examples: Items<Example>,
  seed: number,
  signal?: AbortSignal,
  isScaleFree = false,
): Promise<Draw> {
  const [store, digest] = [new ExampleStore(), new RowSeed(seed, isScaleFree)];
  const groups = new Map<string | undefined, number>();
  try {
    for await (const batch of batchesOf(examples)) {
      for (const example of batch) {
        signal?.throwIfAborted();
        groups.set(example.group, (groups.get(example.group) ?? 0) + 1);
        digest.add(example);
        await store.add(example);
      }
    }
  } catch (error) {
    await store.close();
    throw error;
  }
  const total = store.count;
  let rankOf: number[] | undefined;
  return {
    census: { total, smallestGroup: [...groups.values()].reduce((a, b) => Math.min(a, b), total) },
    async first(count) {
      const ranks = (rankOf ??= shuffled([...Array(total).keys()], digest.random));
      const drawn = await collect(
        mapEach(
          store.read((position) => ranks[position] < count),
          detached,
        ),
      );
      const inOrder = new Array<Example>(drawn.length);
      ranks.filter((rank) => rank < count).forEach((rank, i) => (inOrder[rank] = drawn[i]));
      return inOrder;
    },
    allBut: (count) => store.read((position) => count === 0 || rankOf![position] >= count),
    random: digest.random,
    close: () => store.close(),
  };
}
