import { Log } from './log';

it('writes a bounded number of failures a minute, and counts the rest', () => {
  jest.useFakeTimers();
  const log = new Log({ logLevel: 'silent' });
  const written = jest.spyOn(log.lines, 'error');
  for (let i = 0; i < 1000; i++) log.failure('same', 'refused');
  expect(written.mock.calls).toEqual([[{ error: 'refused' }, 'same']]);
  for (let i = 0; i < 1000; i++) log.failure('varied', `refused ${i}`);
  expect(written).toHaveBeenCalledTimes(21);

  written.mockClear();
  jest.advanceTimersByTime(60_000);
  log.failure('same', 'refused');
  expect(written.mock.calls).toEqual([
    [{ omitted: 999 }, 'same'],
    [{ omitted: 980 }, 'varied'],
    [{ error: 'refused' }, 'same'],
  ]);
  jest.useRealTimers();
});
