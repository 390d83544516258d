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

  const fillOf = (variable: number): number => {
    const around = neighbours.get(variable)!;
    if (around.size > WIDEST_CONTEXT) return Infinity;
    let fill = 0;
    for (const a of around) {
      const linked = neighbours.get(a)!;
      for (const b of around) if (a < b && !linked.has(b)) fill++;
    }
    return fill;
  };
  const tangled = [...neighbours.keys()];
  const placeOf = new Map(tangled.map((variable, place) => [variable, place]));
  const fills = Float64Array.from(tangled, fillOf);
  while (neighbours.size > 0) {
    let best = 0;
    for (let place = 1; place < fills.length; place++)
      if (fills[place] <= fills[best]) best = place;
    if (fills[best] === Infinity) return undefined;
    const changed = new Set(neighbours.get(tangled[best]));
    const addsLinks = fills[best] > 0;
    eliminate(tangled[best]);
    fills[best] = Infinity;
    // A new link also changes the fill of every variable next to both its ends.
    if (addsLinks) {
      const seen = new Set<number>();
      for (const end of [...changed])
        for (const next of neighbours.get(end)!) (seen.has(next) ? changed : seen).add(next);
    }
    for (const variable of changed) fills[placeOf.get(variable)!] = fillOf(variable);
  }
  return order;
}
