import { batchesOf, lookAhead, mapEach, watchEach } from '@hedgeset/formats';
import {
  detached,
  KIND_OPTIONS,
  kindOf,
  type Example,
  type Fit,
  type FitChoice,
  type Fitter,
  type KindOptions,
  type Recipe,
} from '@hedgeset/kinds';
import { SCALINGS, type Scaling } from '@hedgeset/label-shift';
import { engineFor } from '@hedgeset/model';
import {
  choiceOption,
  flagOption,
  rateOption,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { shuffled, type Random } from '@hedgeset/stats';
import { collect } from '../collect';
import { ExampleStore } from './example-store';
import { showsGain, usesHighs } from './gain';
import { NO_DRAWS, RowSeed } from './row-seed';

export interface FitOptions extends FitChoice, KindOptions {
  /** Scales the scores before sets are chosen. */
  readonly scaling?: Scaling;
  /**
   * Corrects the scores for the target's class mix before sets are chosen. On by default for `region`
   * and `robust-wcp` between classes, given enough rows; with groups it can make sets larger.
   */
  readonly priorCorrect?: boolean;
  /** The share of the rows set aside for fitting, which the threshold never sees. */
  readonly fitShare?: number;
}

export const FIT_OPTIONS = {
  fit: withDefault(
    'auto',
    choiceOption(['auto', 'none'] as const, 'none takes class scores as they are given'),
  ),
  scaling: choiceOption(SCALINGS, 'scale the scores before sets are chosen'),
  priorCorrect: flagOption("correct the scores for the target's class mix before sets are chosen"),
  fitShare: rateOption('the share of rows set aside for whatever is fitted'),
  ...KIND_OPTIONS,
} satisfies OptionTable<FitOptions>;

export interface Fitting {
  readonly settings: FitOptions;
  /** They run after the kind's own. */
  readonly fitters: readonly (Fitter | undefined)[];
  /** The miss rate at which an optional fit must show a gain. */
  readonly epsilon: number;
  /** How many rows an optional fit may take without starving the threshold. */
  readonly spareRows: (census: Census) => number;
  readonly seed: number;
  /** Whether the caller will use `Fitted.random`. Only draws need the digest of every score. */
  readonly draws?: boolean;
  readonly signal?: AbortSignal;
}

export interface Census {
  readonly total: number;
  readonly smallestGroup: number;
}

export interface Fitted {
  readonly recipe: Recipe;
  /** The rows that are left for the threshold. */
  readonly examples: AsyncIterable<Example>;
  /** How many those are; 0 where they stream through uncounted. */
  readonly rows: number;
  /** In the order of the draw. */
  readonly setAside: readonly Example[];
  /** Depends on the rows as well as the seed. For use once they have all gone by. */
  readonly random: Random;
}

/** An optional fit is first tried on this share of the rows, so that few are lost if it shows no gain. */
const TRIAL_SHARE = 0.1;
const MOST_TRIAL_ROWS = 1000;

/**
 * Sets rows aside, fits on them, and hands the result to `use`. With nothing to fit, the rows stream
 * through untouched. How many are set aside depends only on counts and on rows already set aside.
 */
export async function withFitted<Result>(
  given: Recipe,
  rows: AsyncIterable<Example> | Iterable<Example>,
  fitting: Fitting,
  use: (fitted: Fitted) => Promise<Result>,
): Promise<Result> {
  const { first, all } = await lookAhead(rows, (read) =>
    Boolean(read.at(-1)?.scores.values.length),
  );
  const [kind, said] = [kindOf(given.space), first.at(-1)?.scores];
  const recipe = { ...given, ...(said && kind.formOf?.(said, fitting.settings)) };
  const own = said && kind.fitter?.(said, fitting.settings, recipe);
  const fitters = [own, ...fitting.fitters].filter((fitter) => fitter !== undefined);
  const seed = new RowSeed(fitting.seed);
  if (fitters.length === 0) {
    const examples = fitting.draws ? watchEach(all, (example) => seed.add(example)) : all;
    const random = fitting.draws ? seed.random : NO_DRAWS;
    return use({ recipe, examples, rows: 0, setAside: [], random });
  }

  const store = new ExampleStore();
  try {
    const groups = new Map<string | undefined, number>();
    for await (const batch of batchesOf(all)) {
      for (const example of batch) {
        fitting.signal?.throwIfAborted();
        groups.set(example.group, (groups.get(example.group) ?? 0) + 1);
        seed.add(example);
        await store.add(example);
      }
    }
    const total = store.count;
    const smallestGroup = [...groups.values()].reduce((a, b) => Math.min(a, b), total);
    const fits = fitters.flatMap((fitter) => fitter(total) ?? []);
    const spare = fitting.spareRows({ total, smallestGroup });
    return await use(await runFits(recipe, fits, store, spare, seed.random, fitting));
  } finally {
    await store.close();
  }
}

async function runFits(
  recipe: Recipe,
  offered: readonly Fit[],
  store: ExampleStore,
  spare: number,
  random: Random,
  { settings, epsilon }: Fitting,
): Promise<Fitted> {
  const given = settings.fitShare && Math.round(store.count * settings.fitShare);
  const rowsFor = (fit: Fit): number =>
    given ?? (fit.leastRows ? Math.min(fit.rows, Math.floor(spare)) : fit.rows);
  let fits = offered.filter((fit) => rowsFor(fit) >= (fit.leastRows ?? 0));
  if (fits.some((fit) => fit.leastRows) && usesHighs((await engineFor(recipe)).recipe))
    fits = fits.filter((fit) => !fit.leastRows);
  if (fits.length === 0)
    return { recipe, examples: store.read(() => true), rows: store.count, setAside: [], random };

  const rankOf = shuffled(
    Array.from({ length: store.count }, (_, rank) => rank),
    random,
  );
  let setAside: Example[] = [];
  const drawUpTo = async (count: number): Promise<void> => {
    if (count <= setAside.length) return;
    const ranks = rankOf.filter((rank) => rank < count);
    const drawn = await collect(
      mapEach(
        store.read((position) => rankOf[position] < count),
        detached,
      ),
    );
    setAside = new Array<Example>(count);
    drawn.forEach((example, i) => (setAside[ranks[i]] = example));
  };

  // Scores are fitted to one label a row, so a row with several true ones stands once for each.
  const forFitting = (): Example[] =>
    recipe.multiLabel
      ? setAside.flatMap((example) =>
          example.truth.map((column) => ({ ...example, truth: [column], innerTruth: [] })),
        )
      : setAside;
  const optional = fits.find((fit) => fit.leastRows);
  if (optional) {
    const trialRows = Math.min(MOST_TRIAL_ROWS, Math.round(TRIAL_SHARE * store.count));
    await drawUpTo(Math.min(rowsFor(optional), Math.max(optional.leastRows!, trialRows)));
    const tried = { ...recipe, ...(await optional.run(forFitting(), recipe, random)) };
    if (!(await showsGain(tried, recipe, setAside, epsilon)))
      fits = fits.filter((fit) => fit !== optional);
  }
  await drawUpTo(Math.max(0, ...fits.map(rowsFor)));
  let fitted = recipe;
  for (const fit of fits) fitted = { ...fitted, ...(await fit.run(forFitting(), fitted, random)) };
  const count = setAside.length;
  return {
    recipe: fitted,
    examples: store.read((position) => rankOf[position] >= count),
    rows: store.count - count,
    setAside,
    random,
  };
}
