import { kindOf, type Recipe } from '@hedgeset/kinds';

/** Then even a trial on a few hundred rows takes minutes, so nothing optional is tried. */
export function usesHighs({ solver, method }: Recipe): boolean {
  return solver === 'highs' || method?.name === 'nested';
}

const NODES_SLOW_FOR_HIGHS = 1000;

/** Whether a single row may hold its thread for many seconds. */
export function hasSlowRows(recipe: Recipe): boolean {
  const { order, classSpace, classes } = kindOf(recipe.space);
  const nodes = order?.nodeCount ?? (classSpace ? classes.count : 0);
  return usesHighs(recipe) && nodes >= NODES_SLOW_FOR_HIGHS;
}

/** Whether no row can take long. */
export function isQuick(recipe: Recipe): boolean {
  return (
    recipe.solver === 'auto' &&
    !recipe.method?.name.startsWith('nested') &&
    kindOf(recipe.space).solving?.costOfRow?.(recipe) !== undefined
  );
}
