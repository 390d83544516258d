/** Sorted, disjoint half-open ranges, flattened: [from, to, from, to, ...]. */
export type Ranges = readonly number[];

export function unionOfRanges(first: Ranges, second: Ranges): Ranges {
  if (first.length === 0) return second;
  const union: number[] = [];
  for (let i = 0, j = 0; i < first.length || j < second.length;) {
    const takesFirst = j >= second.length || (i < first.length && first[i] <= second[j]);
    const from = takesFirst ? first[i++] : second[j++];
    const to = takesFirst ? first[i++] : second[j++];
    const last = union.length - 1;
    if (last < 0 || from > union[last]) union.push(from, to);
    else if (to > union[last]) union[last] = to;
  }
  return union;
}

/** How many boundaries lie at or before `position`: an odd number means inside a range. */
export function boundariesUpTo(ranges: ArrayLike<number>, position: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle] <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function rangesContain(ranges: Ranges, position: number): boolean {
  return boundariesUpTo(ranges, position) % 2 === 1;
}

/** The total over the ranges of a quantity given by its running sums. */
export function sumOverRanges(ranges: Ranges, before: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < ranges.length; i += 2) sum += before[ranges[i + 1]] - before[ranges[i]];
  return sum;
}
