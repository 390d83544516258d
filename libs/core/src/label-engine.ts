import type { MissedSpans } from '@hedgeset/calibration';
import type { LabelSpace } from '@hedgeset/dag';
import { createExactSolver, createHighsSolver, UNIT, type RowSolver } from '@hedgeset/solver';
import { classScoresFor, type ClassScores } from './class-scores';
import type { Engine, Outcome, PredictionSet } from './engine';
import type { Recipe } from './recipe';
import type { Example, Input } from './rows/examples';
import { invalid } from './rows/probabilities';

/** Chooses sets of classes, years or numbers. */
export class LabelEngine implements Engine {
  private readonly scoresOf: ClassScores;

  private constructor(
    readonly recipe: Recipe,
    readonly isCalibrated: boolean,
    private readonly solver: RowSolver,
  ) {
    this.scoresOf = classScoresFor(recipe.space, recipe);
  }

  static async create(
    recipe: Recipe,
    space: LabelSpace,
    isCalibrated: boolean,
  ): Promise<LabelEngine> {
    const options = {
      rule: recipe.rule,
      allowEmpty: recipe.allowEmpty,
      maxNodes: recipe.maxNodes ?? Infinity,
    };
    const exact = recipe.solver === 'auto' ? createExactSolver(space, options) : undefined;
    if (exact) return new LabelEngine(recipe, isCalibrated, exact);
    const highs = await createHighsSolver(space, options, isCalibrated);
    return new LabelEngine({ ...recipe, solver: 'highs' }, isCalibrated, highs);
  }

  answer(input: Input, step: number): PredictionSet {
    const selection = this.load(input).solve(step);
    const nodes = this.solver
      .explain(selection)
      .map(({ identity, size, mass }) => ({ ...identity, size, mass: toProbability(mass) }))
      .sort((a, b) => b.mass - a.mass);
    return { id: input.id, nodes, size: selection.size, mass: toProbability(selection.mass) };
  }

  assess(example: Example, step: number): Outcome {
    const selection = this.load(example).solve(step);
    return {
      covered: example.truth.some((column) => this.solver.covers(selection, column)),
      size: selection.size,
    };
  }

  missedSpans(example: Example): MissedSpans {
    return this.load(example).missedSpans(example.truth);
  }

  private load({ scores }: Input): RowSolver {
    if (scores.kind === 'answers' && this.isCalibrated && this.recipe.smoothing === undefined) {
      throw invalid(
        'it has an LLM\'s answers, but calibration began with "scores". Give every row the same kind of evidence.',
      );
    }
    this.solver.load(this.scoresOf(scores));
    return this.solver;
  }
}

function toProbability(units: number): number {
  return Math.min(1, units / UNIT);
}
