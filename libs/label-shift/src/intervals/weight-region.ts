import { loadHighs, Program, type Highs, type HighsModel, type Terms } from '@hedgeset/solver';
import { namesWhere } from '../samples';
import type { Cells } from './cells';
import { noWeightsFit, type WeightBox } from './weight-box';

/** Lifts the smallest cells above HiGHS's cut-off for coefficients and its feasibility tolerance. */
const ROW_SCALE = 1e4;

/** The weights that a calibration test must hold for. */
export interface WeightRegion {
  readonly box: WeightBox;
  /** The greatest `gains · weights`. */
  greatest(gains: Float64Array): number;
}

/** For a box with finite bounds. */
export function boxRegion(box: WeightBox): WeightRegion {
  const greatest = (gains: Float64Array): number =>
    gains.reduce((total, gain, k) => total + gain * (gain > 0 ? box.upper[k] : box.lower[k]), 0);
  return { box, greatest };
}

/** EBMaC's region: `weights >= 0`, `upper(joint) weights >= lower(predicted)`, and the reverse. */
function regionProgram(
  { joint, predicted, sourceShares }: Cells,
  allowsMisfit: boolean,
): { program: Program; misfits: number[] } {
  const program = new Program();
  joint.forEach(() => program.continuous(0, Infinity));
  const scaled = (values: Iterable<number>): Terms =>
    Array.from(values, (value, k) => [k, ROW_SCALE * value] as const).filter(
      ([, value]) => value > 0,
    );
  const misfits = allowsMisfit ? joint.map(() => program.continuous(0, Infinity)) : [];
  joint.forEach((row, k) => {
    const slack = (sign: number): Terms => (allowsMisfit ? [[misfits[k], sign]] : []);
    program.atLeast(
      [...scaled(row.map(([, high]) => high)), ...slack(1)],
      ROW_SCALE * predicted[k][0],
    );
    program.atMost([...scaled(row.map(([low]) => low)), ...slack(-1)], ROW_SCALE * predicted[k][1]);
  });
  if (sourceShares) {
    program.atLeast(scaled(sourceShares), ROW_SCALE);
    program.atMost(scaled(sourceShares), ROW_SCALE);
  }
  return { program, misfits };
}

/** Names the predictions that the nearest weights still fail to explain. */
function emptyRegion(highs: Highs, cells: Cells): Error {
  const { program, misfits } = regionProgram(cells, true);
  const nearest = program.minimise(
    highs,
    misfits.map((misfit) => [misfit, 1]),
  );
  return noWeightsFit(
    namesWhere(
      cells.classes,
      (k) => nearest.status !== 'optimal' || nearest.values[misfits[k]] > 0,
    ),
  );
}

/**
 * Lends `use` the region as a linear program, with its box already solved. Each solve starts from
 * the basis of the one before; `isWarm` is there for the benchmark to turn that off.
 */
export async function withLinearRegion<Result>(
  cells: Cells,
  use: (region: WeightRegion) => Result,
  isWarm = true,
): Promise<Result> {
  const highs = await loadHighs();
  const { optimal, infeasible } = highs.constants.modelStatus;
  const count = cells.classes.length;
  // Only a class with no cell known to be positive can grow without limit.
  const isUnbounded = cells.classes.map(
    (_, k) => !cells.sourceShares && cells.joint.every((row) => row[k][0] * ROW_SCALE < 1e-8),
  );

  return highs.withModel(
    regionProgram(cells, false).program.toModelData([]),
    (model: HighsModel) => {
      // A new objective leaves the last basis feasible, which suits the primal simplex.
      model.options.set({
        output_flag: false,
        presolve: 'off',
        simplex_strategy: 4,
        dual_feasibility_tolerance: 1e-9,
      });
      const greatest = (gains: Float64Array): number => {
        if (gains.some((gain, k) => gain > 0 && isUnbounded[k])) return Infinity;
        if (!isWarm) model.clearSolver();
        model.changeColsCost(
          { kind: 'range', from: 0, to: count - 1 },
          gains.map((gain) => -gain),
        );
        let status = model.run().modelStatus;
        if (status !== optimal) {
          model.clearSolver();
          status = model.run().modelStatus;
        }
        if (status === infeasible) throw emptyRegion(highs, cells);
        if (status !== optimal)
          throw new Error(`HiGHS ended a weight program with status ${status}.`);
        return -model.getObjectiveValue();
      };
      const extreme = (sign: number): Float64Array =>
        Float64Array.from(cells.classes, (_, k) => {
          const gains = new Float64Array(count).fill(sign, k, k + 1);
          return Math.max(0, sign * greatest(gains));
        });
      return use({ box: { lower: extreme(-1), upper: extreme(1) }, greatest });
    },
  );
}
