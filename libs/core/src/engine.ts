import type { MissedSpans } from '@hedgeset/calibration';
import type { NodeIdentity } from '@hedgeset/dag';
import { rescale } from '@hedgeset/label-shift';
import {
  createExactSolver,
  createHighsSolver,
  denseScores,
  UNIT,
  type RowScores,
  type RowSolver,
} from '@hedgeset/solver';
import type { Recipe } from './recipe';
import type { Example, Input } from './rows/examples';

export interface SetNode extends NodeIdentity {
  /** The number of classes that the node covers. */
  readonly size: number;
  /** The model's probability for them. */
  readonly mass: number;
}

/** One row's answer. A class below several of its nodes counts once in `size` and `mass`. */
export interface PredictionSet {
  /** The row's id, else its position from 0. */
  readonly id: string | number;
  /** Heaviest first. */
  readonly nodes: SetNode[];
  readonly size: number;
  readonly mass: number;
}

export interface Outcome {
  readonly covered: boolean;
  readonly size: number;
}

/** The work done for one row, the same in calibration and prediction and on every thread. */
export class Engine {
  private constructor(
    /** With `solver` saying what is really used. */
    readonly recipe: Recipe,
    readonly isCalibrated: boolean,
    private readonly solver: RowSolver,
  ) {}

  static async create(recipe: Recipe, isCalibrated = true): Promise<Engine> {
    const { space, rule, allowEmpty } = recipe;
    const options = { rule, allowEmpty, maxNodes: recipe.maxNodes ?? Infinity };
    const exact = recipe.solver === 'auto' ? createExactSolver(space, options) : undefined;
    if (exact) return new Engine(recipe, isCalibrated, exact);
    const highs = await createHighsSolver(space, options, isCalibrated);
    return new Engine({ ...recipe, solver: 'highs' }, isCalibrated, highs);
  }

  answer({ id, scores }: Input, step: number): PredictionSet {
    this.load(scores);
    const selection = this.solver.solve(step);
    const nodes = this.solver
      .explain(selection)
      .map(({ identity, size, mass }) => ({ ...identity, size, mass: toProbability(mass) }))
      .sort((a, b) => b.mass - a.mass);
    return { id, nodes, size: selection.size, mass: toProbability(selection.mass) };
  }

  assess({ scores, truth }: Example, step: number): Outcome {
    this.load(scores);
    const selection = this.solver.solve(step);
    return {
      covered: truth.some((column) => this.solver.covers(selection, column)),
      size: selection.size,
    };
  }

  missedSpans({ scores, truth }: Example): MissedSpans {
    this.load(scores);
    return this.solver.missedSpans(truth);
  }

  private load(scores: RowScores): void {
    const { rescaling } = this.recipe;
    this.solver.load(
      rescaling
        ? { kind: 'dense', values: rescale(denseScores(scores, rescaling.bias.length), rescaling) }
        : scores,
    );
  }
}

function toProbability(units: number): number {
  return Math.min(1, units / UNIT);
}
