import { exact, exactPercent } from './format';
import { roundTicks } from './ticks';

it.each([
  [0.991, 0.999, exactPercent, '99% 99.2% 99.4% 99.6% 99.8% 100%'],
  [1, 1, exactPercent, '99.9% 100%'],
  [1.001, 1.004, exact, '1 1.002 1.004'],
  [1200, 1200 + 1e-12, exact, '1,198 1,200'],
  [0, 0, exact, '0 0.2'],
])('gives each tick from %d to %d a label of its own', (low, high, format, labels) => {
  expect(roundTicks(low, high).map(format).join(' ')).toBe(labels);
});
