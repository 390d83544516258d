import { digamma } from '.';

const EULER = 0.5772156649015329;

it("gives digamma's closed forms at whole numbers, halves and quarters", () => {
  const starts = [
    [1, -EULER],
    [0.5, -EULER - 2 * Math.LN2],
    [0.25, -EULER - Math.PI / 2 - 3 * Math.LN2],
  ];
  for (let [x, value] of starts)
    for (; x < 200; value += 1 / x++) expect(digamma(x)).toBeCloseTo(value, 13);
  expect(digamma(1e-6)).toBeCloseTo(-1e6 - EULER + (1e-6 * Math.PI ** 2) / 6, 8);
});
