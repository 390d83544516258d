import type { Engine, Example, Measure } from '@hedgeset/kinds';
import type { Steps } from '@hedgeset/model';
import { collect } from '../collect';
import { mapRows, type Run } from './map-rows';

/** How each row fares at the end of each of several walks: by walk, and then by row. */
export async function measure(
  engine: Engine,
  examples: readonly Example[],
  ends: readonly Steps[],
  run: Run,
): Promise<Measure[][]> {
  const task = { name: 'measureAt', step: { each: ends } } as const;
  const byRow = (await collect(mapRows(engine, task, examples, run))).flat();
  return ends.map((_, walk) => byRow.map((measures) => measures[walk]));
}
