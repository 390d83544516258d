import type { RowCost } from '../kind';
import type { Recipe } from '../recipe';

const FEW_NODES = 8;

/** Of the searches, only the price rule's is quick whatever the row. */
export function costOfSearch({ rule, maxNodes }: Recipe, cost: RowCost): RowCost | undefined {
  return rule === 'price' && maxNodes! <= FEW_NODES ? cost : undefined;
}
