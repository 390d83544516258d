import { kindOf, type Recipe } from '@hedgeset/kinds';

/** Then even a trial on a few hundred rows takes minutes, so nothing optional is tried. */
export function usesHighs({ solver, method }: Recipe): boolean {
  return solver === 'highs' || method?.name === 'nested';
}

/** Whether no row can take long. */
export function isQuick(recipe: Recipe): boolean {
  return (
    recipe.solver === 'auto' &&
    !recipe.method?.name.startsWith('nested') &&
    kindOf(recipe.space).solving?.costOfRow?.(recipe) !== undefined
  );
}
