import { InputError } from '@hedgeset/errors';
import type { Cells } from './cells';
import { eliminationBox } from './elimination';
import { boxRegion, withLinearRegion, type WeightRegion } from './weight-region';

export const INTERVAL_METHODS = ['lp', 'elimination'] as const;
export type IntervalMethod = (typeof INTERVAL_METHODS)[number];

const MOST_BOUNDED_CLASSES = 256;

export const areFewClasses = (count: number): boolean => count <= MOST_BOUNDED_CLASSES;

export function requireFewClasses(count: number): void {
  if (areFewClasses(count)) return;
  throw new InputError(
    'limit_exceeded',
    `Bounding the weights of ${count} classes takes ${count * count} intervals, each too wide to say anything. Shift between at most ${MOST_BOUNDED_CLASSES} groups with --shift-groups, or calibrate with --shift-method wcp, which takes any number of classes and aims at epsilon without a guarantee.`,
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
