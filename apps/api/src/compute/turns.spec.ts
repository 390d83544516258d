import { setImmediate } from 'node:timers/promises';
import { Turns } from './turns';

it('gives a newcomer the spare thread, a place in a full queue, and the next free thread', async () => {
  const turns = new Turns(2, 2, 600);
  const stop = new AbortController();
  const events = [];
  for (const name of ['a1', 'a2', 'a3', 'a4', 'a5', 'b1', 'c1'])
    turns.take(name[0], stop.signal).then(
      () => events.push(name),
      ({ code }) => events.push(`${name} ${code}`),
    );
  await setImmediate();
  expect(events.splice(0).sort()).toEqual(['a1', 'a2', 'a4 queue_full', 'a5 queue_full', 'b1']);

  const startedAfter = async (client) => (turns.giveBack(client), setImmediate(events).then(drain));
  const drain = (list) => list.splice(0);
  expect(await startedAfter('b')).toEqual(['c1']);
  expect(await startedAfter('c')).toEqual([]);
  expect(await startedAfter('a')).toEqual(['a3']);
  expect(turns.busy).toBe(2);
});
