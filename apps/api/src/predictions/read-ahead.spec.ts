import { setTimeout as sleep } from 'node:timers/promises';
import { readAhead } from './read-ahead';

const BYTES = 2 ** 18;

function counting(count) {
  const state = { made: 0, isClosed: false };
  async function* chunks() {
    try {
      while (state.made < count) yield await Promise.resolve(Buffer.alloc(BYTES, state.made++));
      throw new Error('the last row is bad');
    } finally {
      state.isClosed = true;
    }
  }
  return { state, chunks: chunks() };
}

it.each([0, 3 * BYTES, Infinity])(
  'keeps the order, and fails last, with %d bytes of disk',
  async (room) => {
    const seen = [];
    const read = async () => {
      for await (const chunk of readAhead(counting(40).chunks, room)) {
        seen.push(Buffer.alloc(BYTES, seen.length).equals(chunk));
        await sleep(seen.length % 10 === 1 ? 20 : 0);
      }
    };
    await expect(read()).rejects.toThrow('the last row is bad');
    expect(seen).toEqual(Array(40).fill(true));
  },
);

it('waits for the reader where the room ends, and closes the source when the reader goes', async () => {
  const { state, chunks } = counting(100);
  const reader = readAhead(chunks, 3 * BYTES);
  await reader.next();
  while (state.made < 8) await sleep(5);
  await sleep(50);
  // One read, four in memory, three on disk and one in hand.
  expect(state.made).toBeLessThanOrEqual(9);
  await reader.return(undefined);
  expect(state.isClosed).toBe(true);
});
