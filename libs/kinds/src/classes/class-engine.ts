import { greatestLoss, missingAny, type MissedSpans } from '@hedgeset/walk';
import { boundariesUpTo, type Classes } from '@hedgeset/dag';
import {
  highsSolver,
  ScoreSolver,
  setWithin,
  ShapedSolver,
  toUnits,
  UNIT,
  type RowScores,
  type RowSolver,
  type Selection,
} from '@hedgeset/solver';
import {
  logOdds,
  type Engine,
  type Measure,
  type Offer,
  type Outcome,
  type AnySet,
  type SetNode,
  type Step,
} from '../engine';
import { topScore, type Example, type Input } from '../example';
import type { ClassSpace, Kind } from '../kind';
import type { Recipe } from '../recipe';
import { toProbability, toSetNode } from './best-guess';
import { detailerFor, type Detailer } from './class-detail';
import { classScoresFor, lazyScoresFor, wholeScores, type LazyScores } from './class-scores';
import { HeadBounds, type Head } from './head-bounds';
import { solverForMethod } from './method';

/** A node with less mass than this reads as padding. */
const PADDING = 0.025;

/** The part of a kind that follows from its classes. */
export function classKind(
  classes: Classes,
  classSpace: ClassSpace,
): Pick<Kind, 'classes' | 'classSpace' | 'engine' | 'sureness'> {
  async function engine(recipe: Recipe, isCalibrated: boolean): Promise<Engine> {
    const { rule, allowEmpty, method, massByPrice } = recipe;
    const options = { rule, allowEmpty, massByPrice, maxNodes: recipe.maxNodes ?? Infinity };
    const scoresOf = lazyScoresFor(classSpace, recipe, isCalibrated);
    const engineOn = (used: RowSolver, stated = recipe, bounds?: HeadBounds): Engine =>
      new ClassEngine(
        stated,
        isCalibrated,
        used,
        scoresOf,
        classes.count,
        classSpace.signs,
        detailerFor(classes, classSpace),
        bounds,
      );
    if (method) return engineOn(await solverForMethod(method, classes, classSpace, options));
    if (recipe.solver === 'highs')
      return engineOn(await highsSolver(classSpace.graph(), options, isCalibrated));

    await classSpace.loadSolver?.(options);
    const solver = classSpace.exactSolver(options);
    const stated = solver.isMassByPrice ? { ...recipe, massByPrice: true as const } : recipe;
    if (!recipe.multiLabel) return engineOn(solver, stated, new HeadBounds(options));
    // Where nothing scored and nothing need be true, no class is picked just to fill the set.
    const isBlank = ({ values }: RowScores): boolean => values.length === 0;
    const mayBeEmpty = (): RowSolver =>
      classSpace.exactSolver({
        ...options,
        rule: rule === 'mass' ? rule : 'price',
        allowEmpty: true,
      });
    return engineOn(new ShapedSolver(isBlank, mayBeEmpty, () => solver), stated);
  }
  const unfitted = classScoresFor(classSpace);
  return { classes, classSpace, engine, sureness: (evidence) => topScore(unfitted(evidence)) };
}

/** Chooses sets of classes, years or numbers. */
class ClassEngine implements Engine {
  constructor(
    readonly recipe: Recipe,
    readonly isCalibrated: boolean,
    private readonly solver: RowSolver,
    private readonly scoresOf: LazyScores,
    private readonly classCount: number,
    private readonly signsOf: ClassSpace['signs'],
    private readonly detailed: Detailer,
    private readonly bounds: HeadBounds | undefined,
  ) {}

  answer(input: Input, step: Step, detail?: boolean): AnySet {
    const scores = this.scoresAt(input, step);
    const set = this.answerWith(input, this.solve(scores, step));
    return detail ? this.detailed(set, input.scores, scores) : set;
  }

  bestGuess(input: Input): SetNode | undefined {
    const blank = { id: input.id, nodes: [], size: 0, mass: 0 };
    return this.detailed(blank, input.scores, this.scoresFor(input)).best;
  }

  assess(example: Example, step: Step): Outcome {
    return this.assessWith(example, this.solve(this.scoresAt(example, step), step));
  }

  offer(input: Input): Offer | undefined {
    if (input.scores.values.length === 0) return undefined;
    const { maxSize, negligible } = this.recipe.abstention!;
    const scores = this.scoresFor(input);
    this.solver.load(scores);
    const selection = setWithin(this.solver, maxSize!, toUnits(negligible));
    if (selection.size > maxSize!) return undefined;
    const signs = this.signsOf?.(input.scores, this.recipe) ?? [];
    return {
      signs: [logOdds(toProbability(selection.mass)), ...signs],
      answer: (detail) => {
        const set = this.answerWith(input, selection);
        return detail ? this.detailed(set, input.scores, scores) : set;
      },
      assess: (example) => this.assessWith(example, selection),
    };
  }

  private answerWith(input: Input, selection: Selection): AnySet {
    const nodes = this.solver
      .explain(selection)
      .map(toSetNode)
      .sort((a, b) => b.mass - a.mass);
    return {
      id: input.id,
      nodes,
      size: selection.size,
      mass: toProbability(selection.mass),
      ...this.pValues(),
      ...(input.scores.values.length === 0 && { noEvidence: true }),
    };
  }

  private assessWith(example: Example, selection: Selection): Outcome {
    const measure = this.measure(example, selection);
    // A spread that is then added to would make V8 build new hidden classes for every row.
    return Object.assign(measure, {
      isAnything: measure.size === this.classCount,
      labels: example.truth,
      held: example.truth.filter((column) => this.solver.covers(selection, column)),
      unsettled: example.unsettled,
      group: example.group,
    });
  }

  measureAt(example: Example, steps: readonly number[]): Measure[] {
    const solver = this.load(example, (head) =>
      steps.every((step) => this.bounds!.fixSet(head, step)),
    );
    const selections = solver.solveAll?.(steps) ?? steps.map((step) => solver.solve(step));
    return selections.map((selection) => this.measure(example, selection));
  }

  missedSpans(example: Example, from?: number): MissedSpans {
    if (example.unsettled === 'outside') return [0];
    const solver = this.load(example, (head) =>
      this.bounds!.fixSpans(head, example.truth, from ?? 0),
    );
    const { multiLabel } = this.recipe;
    if (multiLabel === undefined) return solver.missedSpans(example.truth, from);
    const byLabel = labelsOf(example).map((columns) => solver.missedSpans(columns));
    return multiLabel === 'all' ? missingAny(byLabel) : greatestLoss(byLabel);
  }

  private solve(scores: RowScores, step: Step): Selection {
    this.solver.load(scores);
    // Only a flat method has a step for each class.
    return (this.solver as ScoreSolver).solve(step);
  }

  /** Where the tail is left out, the set and the likeliest class lie wholly in the head. */
  private scoresAt(input: Input, step: Step): RowScores {
    return this.scoresFor(
      input,
      (head) => typeof step === 'number' && this.bounds!.fixSet(head, step),
    );
  }

  private measure(example: Example, selection: Selection): Measure {
    const { size } = selection;
    const { multiLabel } = this.recipe;
    const holds = (column: number): boolean => this.solver.covers(selection, column);
    const chosen = size > 1 ? this.solver.explain(selection) : undefined;
    const nodeCount = chosen?.length ?? size;
    const isPadded = nodeCount > 1 && chosen!.some(({ mass }) => mass < PADDING * UNIT);
    if (multiLabel === undefined)
      return { covered: example.truth.some(holds), size, nodeCount, isPadded };
    const labels = labelsOf(example);
    const recall =
      labels.length === 0
        ? 1
        : labels.filter((columns) => columns.some(holds)).length / labels.length;
    const right = new Set(labels.flat().filter(holds)).size;
    return {
      covered: recall === 1,
      size,
      nodeCount,
      isPadded,
      recall,
      right,
      chosen: [...Array(this.classCount).keys()].filter(holds),
      ...(multiLabel === 'recall' && { credit: recall }),
    };
  }

  /** The share of calibration rows, and this one, that conform no better than the class would. */
  private pValues(): Pick<AnySet, 'pValues'> {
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

  private load(input: Input, isEnough: (head: Head) => boolean): RowSolver {
    this.solver.load(this.scoresFor(input, isEnough));
    return this.solver;
  }

  /** The tail is left at 0 where the head is enough for what will be asked. */
  private scoresFor(input: Input, isEnough?: (head: Head) => boolean): RowScores {
    const scores = this.scoresOf(input.scores);
    return scores.kind === 'head' && this.bounds && isEnough?.(scores)
      ? { kind: 'sparse', columns: scores.columns, values: scores.values, rest: 0 }
      : wholeScores(scores);
  }
}

/** Each true label, as the columns of which any one holds it. */
function labelsOf({ truth, innerTruth = [] }: Example): (readonly number[])[] {
  return [...truth.map((column) => [column]), ...innerTruth];
}
