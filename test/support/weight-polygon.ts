import { clopperPearson, sum } from '@hedgeset/stats';

/** For two classes: six intervals that share `delta`, over all the source's rows or within each label. */
export function exactCells({ classes, source, target }, delta, isWithinLabels = false) {
  const interval = (count, trials) => clopperPearson(count, trials, delta / 6);
  const labelled = [0, 1].map((label) => source[0][label] + source[1][label]);
  const shares = labelled.map((count) => count / sum(labelled));
  const cell = (count, label) =>
    isWithinLabels
      ? interval(count, labelled[label]).map((end) => end * shares[label])
      : interval(count, sum(labelled));
  return {
    classes,
    joint: source.map((row) => [...row].map(cell)),
    predicted: [...target].map((count) => interval(count, sum(target))),
    sourceShares: isWithinLabels ? Float64Array.from(shares) : undefined,
  };
}

/** The corners of the two weights' region, found by crossing every pair of its edges. */
export function cornersOf({ joint, predicted, sourceShares }) {
  // [a, b, c] stands for a w₀ + b w₁ ≤ c.
  const edges = [
    [-1, 0, 0],
    [0, -1, 0],
    ...joint.flatMap(([first, second], k) => [
      [first[0], second[0], predicted[k][1]],
      [-first[1], -second[1], -predicted[k][0]],
    ]),
    ...(sourceShares ? [1, -1].map((sign) => [...sourceShares, 1].map((x) => sign * x)) : []),
  ];
  return edges
    .flatMap(([a, b, c], i) =>
      edges
        .slice(0, i)
        .map(([d, e, f]) => [c * e - b * f, a * f - c * d].map((x) => x / (a * e - b * d))),
    )
    .filter(([x, y]) => edges.every(([a, b, c]) => a * x + b * y <= c + 1e-12));
}
