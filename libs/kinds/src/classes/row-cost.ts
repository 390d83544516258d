import type { RowCost } from '../kind';
import type { Recipe } from '../recipe';

const FEW_NODES = 8;

/** Of the searches, only the mass rule's can be slow on some rows. */
export function costOfSearch({ rule, maxNodes }: Recipe, cost: RowCost): RowCost | undefined {
  return rule !== 'mass' && maxNodes! <= FEW_NODES ? cost : undefined;
}
