import { Grouping } from '@hedgeset/kinds';
import {
  countsOf,
  drawRows,
  priorFor,
  requireEveryClass,
  type ShiftProtocol,
} from '@hedgeset/label-shift';
import { recipeFor, SET_OPTIONS } from '@hedgeset/model';
import { integerOption, settingsOf, type OptionTable } from '@hedgeset/options';
import type { Row } from '@hedgeset/rows';
import {
  LABEL_OPTIONS,
  LabelReader,
  openRows,
  settleNotation,
  readExamples,
} from '@hedgeset/pipeline';
import { seededRandom } from '@hedgeset/stats';
import type { ShiftDataOptions } from './shift-data';

export interface SimulateShiftOptions extends Pick<
  ShiftDataOptions,
  'space' | 'scoreType' | 'labelKind' | 'rows' | 'shiftGroups'
> {
  readonly protocol: ShiftProtocol;
  /** How many rows to draw; by default, as many as were given. */
  readonly count?: number;
  readonly seed?: number;
}

export interface SimulatedShift {
  readonly classes: readonly string[];
  /** The mix that the rows were drawn from. */
  readonly prior: number[];
  readonly rows: Row[];
}

export const SIMULATE_OPTIONS = {
  count: integerOption(1, 10_000_000, 'how many rows to draw; by default, as many as given'),
  seed: SET_OPTIONS.seed,
} satisfies Partial<OptionTable<SimulateShiftOptions>>;

/** Draws labelled rows again, with replacement, under another class mix. */
export async function simulateShift(options: SimulateShiftOptions): Promise<SimulatedShift> {
  const recipe = recipeFor({ space: options.space, scoreType: options.scoreType });
  const { count, seed } = settingsOf(SIMULATE_OPTIONS, options);
  const random = seededRandom(seed);
  const { space, rows, isUnordered } = await settleNotation(
    await openRows(options.rows, recipe.space),
    options,
  );
  const grouping = new Grouping(space, options.shiftGroups);
  const prior = priorFor(options.protocol, grouping.ids.length, random);

  const pool: Row[] = [];
  async function* kept(): AsyncGenerator<Row> {
    for await (const row of rows) yield pool[pool.push(row) - 1];
  }
  const labels: number[] = [];
  const examples = readExamples(
    kept(),
    { ...recipe, space },
    new LabelReader(space, settingsOf(LABEL_OPTIONS, options).labelKind, isUnordered),
  );
  for await (const example of examples) labels.push(grouping.labelOf(example));
  requireEveryClass(grouping.ids, countsOf(labels, prior.length));
  return {
    classes: grouping.ids,
    prior: Array.from(prior),
    rows: drawRows(labels, prior, count ?? pool.length, random).map((row) => pool[row]),
  };
}
