import { InputError } from '@hedgeset/errors';
import type { Cells } from './cells';
import { eliminationBox } from './elimination';
import { boxRegion, withLinearRegion, type WeightRegion } from './weight-region';

export const INTERVAL_METHODS = ['lp', 'elimination'] as const;
export type IntervalMethod = (typeof INTERVAL_METHODS)[number];

const MOST_BOUNDED_CLASSES = 256;

export function requireFewClasses(count: number): void {
  if (count <= MOST_BOUNDED_CLASSES) return;
  throw new InputError(
    'limit_exceeded',
    `Bounding the weights of ${count} classes takes ${count * count} intervals, each too wide to say anything. Shift between at most ${MOST_BOUNDED_CLASSES} groups with --shift-groups.`,
  );
}

/** Lends `use` the weights that the cells allow. */
export async function withRegion<Result>(
  cells: Cells,
  method: IntervalMethod,
  use: (region: WeightRegion) => Result,
): Promise<Result> {
  return method === 'lp' ? withLinearRegion(cells, use) : use(boxRegion(eliminationBox(cells)));
}
