import type { MissedSpans } from '@hedgeset/calibration';
import { boundariesUpTo, classesOf, type LabelSpace } from '@hedgeset/dag';
import {
  createExactSolver,
  createHighsSolver,
  ScoreSolver,
  UNIT,
  type RowSolver,
  type Selection,
} from '@hedgeset/solver';
import { classScoresFor, type ClassScores } from './class-scores';
import type { Engine, Measure, Outcome, PredictionSet, Step } from './engine';
import { solverForMethod } from './method';
import type { Recipe } from './recipe';
import type { Example, Input } from './rows/examples';
import { invalid } from './rows/probabilities';

/** Chooses sets of classes, years or numbers. */
export class LabelEngine implements Engine {
  private readonly scoresOf: ClassScores;
  private readonly classCount: number;

  private constructor(
    readonly recipe: Recipe,
    readonly isCalibrated: boolean,
    private readonly solver: RowSolver,
  ) {
    this.scoresOf = classScoresFor(recipe.space, recipe);
    this.classCount = classesOf(recipe.space).count;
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
    if (recipe.method) {
      const cap = Math.min(options.maxNodes, classesOf(space).count);
      return new LabelEngine(
        recipe,
        isCalibrated,
        await solverForMethod(recipe.method, space, cap, recipe.allowEmpty),
      );
    }
    const exact = recipe.solver === 'auto' ? createExactSolver(space, options) : undefined;
    if (exact) return new LabelEngine(recipe, isCalibrated, exact);
    const highs = await createHighsSolver(space, options, isCalibrated);
    return new LabelEngine({ ...recipe, solver: 'highs' }, isCalibrated, highs);
  }

  answer(input: Input, step: Step): PredictionSet {
    const selection = this.solve(input, step);
    const nodes = this.solver
      .explain(selection)
      .map(({ identity, size, mass }) => ({ ...identity, size, mass: toProbability(mass) }))
      .sort((a, b) => b.mass - a.mass);
    return {
      id: input.id,
      nodes,
      size: selection.size,
      mass: toProbability(selection.mass),
      ...this.pValues(),
    };
  }

  assess(example: Example, step: Step): Outcome {
    const selection = this.solve(example, step);
    const measure = this.measure(example, selection);
    return {
      ...measure,
      isAnything: measure.size === this.classCount,
      labels: example.truth,
      held: example.truth.filter((column) => this.solver.covers(selection, column)),
      group: example.group,
    };
  }

  measureAt(example: Example, steps: readonly number[]): Measure[] {
    const solver = this.load(example);
    const selections = solver.solveAll?.(steps) ?? steps.map((step) => solver.solve(step));
    return selections.map((selection) => this.measure(example, selection));
  }

  missedSpans(example: Example): MissedSpans {
    return this.load(example).missedSpans(example.truth);
  }

  private solve(input: Input, step: Step): Selection {
    const solver = this.load(input);
    return typeof step === 'number' ? solver.solve(step) : (solver as ScoreSolver).solve(step);
  }

  private measure({ truth }: Example, selection: Selection): Measure {
    return {
      covered: truth.some((column) => this.solver.covers(selection, column)),
      size: selection.size,
    };
  }

  /** The share of calibration rows, and this one, that conform no better than the class would. */
  private pValues(): Pick<PredictionSet, 'pValues'> {
    const {
      solver,
      recipe: { rankedSteps },
    } = this;
    if (rankedSteps === undefined || !(solver instanceof ScoreSolver)) return {};
    const pValue = (keptUntil: number, column: number): number => {
      const ranked = rankedSteps[column] ?? rankedSteps[0];
      return (boundariesUpTo(ranked, keptUntil) + 1) / (ranked.length + 1);
    };
    return { pValues: Array.from(solver.keptUntil, pValue) };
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
