import { lookAhead, watchEach, type Items } from '@hedgeset/formats';
import { kindOf, type Example, type Fit, type Fitter, type Recipe } from '@hedgeset/kinds';
import { engineFor, type Spec } from '@hedgeset/model';
import { hasNoScale } from '@hedgeset/rows';
import { withHeartbeat, type Random } from '@hedgeset/stats';
import type { Pace } from '../pace/pace';
import type { Plan } from '../plans/plan';
import type { Target } from '../read/target';
import { onSettledLabels } from '../read/unsettled-labels';
import { correctionFitter } from './fit-correction';
import { rescalingFitter } from './fit-rescaling';
import { usesHighs } from '../trace/row-cost';
import type { Fitted } from './fitted';
import { showsGain } from './gain';
import { drawFrom, passThrough, type Draw } from './set-aside';

/** One calibration, as far as it is known before any row is looked at. */
export interface Job {
  readonly spec: Spec;
  readonly recipe: Recipe;
  readonly plan: Plan;
  readonly target?: Target;
}

/** A job's rows, ready for as many to be set aside as its fits ask for. */
export interface Drawn {
  /** With the form that the first rows have. */
  readonly recipe: Recipe;
  readonly fits: readonly Fit[];
  /** The kind's fit of the scores, if it has one for such rows: null where they are too few. */
  readonly ofScores?: Fit | null;
  readonly draw: Draw;
}

/** An optional fit is first tried on this share of the rows, so that few are lost if it shows no gain. */
const TRIAL_SHARE = 0.1;
const MOST_TRIAL_ROWS = 1000;
const PLENTY = 1e12;

/** With nothing to fit, the rows stream through untouched. The caller closes the draw. */
export async function setAside(
  { spec, recipe: given, plan, target }: Job,
  examples: Items<Example>,
  signal?: AbortSignal,
  pace?: Pace,
): Promise<Drawn> {
  const { first, all } = await lookAhead(examples, (read) =>
    Boolean(read.at(-1)?.scores.values.length),
  );
  const [kind, said] = [kindOf(given.space), first.at(-1)?.scores];
  const recipe = { ...given, ...(said && kind.fitting?.formOf?.(said, spec.scores)) };
  const own = onSettledLabels(said && kind.fitting?.fitter(said, spec.scores, recipe));
  const rescales =
    correctionFitter(spec.scores, target) ?? rescalingFitter(spec, recipe.space, target);
  const others = [onSettledLabels(rescales), plan.fitter].filter(
    (fitter): fitter is Fitter => fitter !== undefined,
  );
  if (!own && others.length === 0)
    return { recipe, fits: [], draw: passThrough(all, spec.seed, plan.draws) };
  const isScaleFree = own !== undefined && hasNoScale(recipe.scoreType);
  const draw = await drawFrom(
    watchEach(all, () => pace?.advance(1)),
    spec.seed,
    signal,
    isScaleFree,
  );
  try {
    const { total } = draw.census!;
    const ofScores = own && (own(total) ?? null);
    const fits = [ofScores, ...others.map((fitter) => fitter(total))].flatMap((each) => each ?? []);
    return { recipe, draw, fits, ofScores };
  } catch (error) {
    await draw.close();
    throw error;
  }
}

/** How many rows are set aside depends only on counts and on rows already set aside. */
export async function fit(
  job: Job,
  { recipe, fits: offered, ofScores, draw }: Drawn,
  pace?: Pace,
): Promise<Fitted> {
  const { spec, plan } = job;
  const { census, random } = draw;
  const total = census?.total ?? 0;
  const given = spec.scores.fitShare && Math.round(total * spec.scores.fitShare);
  const rowsFor = ({ rows, leastRows, neededRows = 0 }: Fit): number => {
    const spare = leastRows || neededRows ? Math.floor(plan.spareRows(census!)) : Infinity;
    return Math.max(neededRows, given ?? Math.min(rows, spare));
  };
  let fits = offered.filter((each) => rowsFor(each) >= (each.leastRows ?? 0));
  const areTooFew = ofScores !== undefined && !fits.includes(ofScores!);
  if (fits.some(({ isTried }) => isTried) && usesHighs(recipe))
    fits = fits.filter(({ isTried }) => !isTried);

  let aside: Example[] = [];
  const optional = fits.find(({ isTried }) => isTried);
  if (optional) {
    const trialRows = Math.min(MOST_TRIAL_ROWS, Math.round(TRIAL_SHARE * total));
    aside = await draw.first(Math.min(rowsFor(optional), Math.max(optional.leastRows!, trialRows)));
    const tried = await runFits([optional], recipe, aside, random, pace);
    if (!(await showsGain(tried, recipe, aside, spec.loss.epsilon, pace)))
      fits = fits.filter((each) => each !== optional);
  }
  const count = Math.max(aside.length, ...fits.map(rowsFor));
  if (count > aside.length) aside = await draw.first(count);
  return {
    engine: await engineFor(await runFits(fits, recipe, aside, random, pace)),
    examples: draw.allBut(count),
    rows: census && total - count,
    setAside: aside,
    warnings: areTooFew ? unfittedNotice(job, total) : [],
    random,
  };
}

/** Nothing where more rows would seldom help: thresholds by class and label shift need all that there are. */
function unfittedNotice({ recipe, plan, target }: Job, total: number): string[] {
  const wouldSpare = !target && plan.spareRows({ total: PLENTY, smallestGroup: PLENTY }) > 0;
  if (!wouldSpare || !kindOf(recipe.space).order) return [];
  return [
    `The scores were not fitted, as ${total} rows leave too few to spare. The promise holds, but sets may be larger than they need be, and their percentages are the model's own. Add rows, or give --fit none.`,
  ];
}

export async function runFits(
  fits: readonly Fit[],
  recipe: Recipe,
  examples: readonly Example[],
  random: Random,
  pace?: Pace,
): Promise<Recipe> {
  // Scores are fitted to one label a row, so a row with several true ones stands once for each.
  const singly = recipe.multiLabel
    ? examples.flatMap((example) =>
        example.truth.map((column) => ({ ...example, truth: [column], innerTruth: [] })),
      )
    : examples;
  pace?.begin('fitting');
  const look = (): void => pace?.advance(0);
  let fitted = recipe;
  for (const each of fits)
    fitted = { ...fitted, ...(await withHeartbeat(look, () => each.run(singly, fitted, random))) };
  return fitted;
}
