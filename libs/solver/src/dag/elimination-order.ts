/** A variable, and those still present that it shared a factor with when it was eliminated. */
export interface Elimination {
  readonly variable: number;
  readonly context: readonly number[];
}

const WIDEST_CONTEXT = 14;
const MOST_TANGLED_VARIABLES = 2000;

/**
 * An order in which to eliminate variables, or nothing if the factors are too far from a tree.
 * Tree-like parts are peeled from the last variable back; the rest go by least fill-in.
 */
export function eliminationOrder(
  variables: readonly number[],
  scopes: Iterable<readonly number[]>,
): Elimination[] | undefined {
  const neighbours = new Map(variables.map((variable) => [variable, new Set<number>()]));
  const connect = (group: readonly number[]): void => {
    for (const a of group) for (const b of group) if (a !== b) neighbours.get(a)!.add(b);
  };
  for (const scope of scopes) {
    if (scope.length > WIDEST_CONTEXT) return undefined;
    connect(scope);
  }

  const order: Elimination[] = [];
  const eliminate = (variable: number): void => {
    const context = [...neighbours.get(variable)!];
    neighbours.delete(variable);
    for (const other of context) neighbours.get(other)!.delete(variable);
    connect(context);
    order.push({ variable, context });
  };
  for (const variable of variables.toReversed()) {
    if (neighbours.get(variable)!.size <= 1) eliminate(variable);
  }
  if (neighbours.size > MOST_TANGLED_VARIABLES) return undefined;

  while (neighbours.size > 0) {
    let best = -1;
    let leastFill = Infinity;
    for (const [variable, around] of neighbours) {
      if (around.size > WIDEST_CONTEXT) continue;
      let fill = 0;
      for (const a of around) {
        for (const b of around) if (a < b && !neighbours.get(a)!.has(b)) fill++;
      }
      if (fill <= leastFill) [best, leastFill] = [variable, fill];
    }
    if (best < 0) return undefined;
    eliminate(best);
  }
  return order;
}
