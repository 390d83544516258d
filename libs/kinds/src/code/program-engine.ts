import type { MissedSpans } from '@hedgeset/calibration';
import {
  CodeParser,
  coversProgram,
  keptFractionOf,
  type CutTree,
  type Language,
} from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import {
  holeProblem,
  holesByHighs,
  HoleSolver,
  loadHighs,
  missedSpansOn,
  type Highs,
  type HoleProblem,
  type Selection,
  type SetOptions,
} from '@hedgeset/solver';
import type { Engine, Measure, Outcome, PredictionSet } from '../engine';
import type { Example, Input } from '../example';
import type { Recipe } from '../recipe';
import type { Completion } from './completion';
import { modelledCosts, type CodeFitted } from './cost-model';
import { renderHoles } from './partial-program';
import { costedCode, type CostedCode } from './token-costs';

/** Cuts holes in completions. */
export class ProgramEngine implements Engine {
  private readonly options: Pick<SetOptions, 'rule' | 'maxNodes'>;

  private constructor(
    readonly recipe: Recipe & CodeFitted,
    readonly isCalibrated: boolean,
    private readonly parser: CodeParser,
    private readonly highs: Highs | undefined,
  ) {
    this.options = { rule: recipe.rule, maxNodes: recipe.maxNodes! };
  }

  static async create(
    recipe: Recipe,
    language: Language,
    isCalibrated: boolean,
  ): Promise<ProgramEngine> {
    if (recipe.solver === 'highs' && isCalibrated) {
      throw new InputError(
        'invalid_option',
        'For code, HiGHS only checks single solves. Calibrate with --solver auto, which is exact.',
      );
    }
    const highs = recipe.solver === 'highs' ? await loadHighs() : undefined;
    return new ProgramEngine(recipe, isCalibrated, await CodeParser.for(language), highs);
  }

  answer(input: Input, step: number): PredictionSet {
    const { parsed, tree, problem } = this.prepare(input);
    const selection = this.solve(problem, step);
    const share = (cost: number): number => (problem.cost[0] > 0 ? cost / problem.cost[0] : 0);
    const { code } = parsed;
    // Where everything is cut, the line's own indentation and ending stay.
    const whole = {
      start: code.length - code.trimStart().length,
      end: Math.max(code.trimEnd().length, code.length - code.trimStart().length),
    };
    return {
      id: input.id,
      nodes: selection.nodes.map((node, hole) => ({
        id: String(hole + 1),
        name: tree.nodes[node].isTail ? 'rest' : (tree.nodes[node].syntax?.kind ?? 'anything'),
        size: tree.size[node] - Number(node === 0),
        mass: share(problem.cost[node]),
      })),
      ...measure(tree, selection),
      mass: share(selection.mass),
      completion: code,
      offset: (input.scores as Completion).start + parsed.offset,
      ...renderHoles(
        code,
        selection.nodes.map((node) => (node === 0 ? whole : tree.nodes[node])),
      ),
    };
  }

  assess(example: Example, step: number): Outcome {
    const [measured] = this.measureAt(example, [step]);
    return {
      ...measured,
      isAnything: measured.keptFraction === 0,
      labels: [],
      held: [],
      group: example.group,
    };
  }

  measureAt(example: Example, steps: readonly number[]): Measure[] {
    const code = this.prepare(example);
    const covers = this.coverTest(code, example);
    return steps
      .map((step) => this.solve(code.problem, step))
      .map((selection) => ({ covered: covers(selection), ...measure(code.tree, selection) }));
  }

  missedSpans(example: Example): MissedSpans {
    const code = this.prepare(example);
    return missedSpansOn(
      new HoleSolver(code.problem, this.options).path(),
      this.coverTest(code, example),
    );
  }

  private prepare({ scores }: Input): CostedCode & { problem: HoleProblem } {
    const code = costedCode(this.parser, scores as Completion);
    const { costModel } = this.recipe;
    return {
      ...code,
      problem: holeProblem(code.tree, costModel ? modelledCosts(code, costModel) : code.tokenCost),
    };
  }

  private solve(problem: HoleProblem, step: number): Selection {
    return this.highs
      ? holesByHighs(this.highs, problem, this.options, step)
      : new HoleSolver(problem, this.options).solve(step);
  }

  private coverTest(
    { parsed, tree }: CostedCode,
    { scores, references = [] }: Example,
  ): (selection: Selection) => boolean {
    const truths = references.map(
      (text) => this.parser.parse((scores as Completion).prefix, text).root,
    );
    return ({ nodes }) => truths.some((truth) => coversProgram(parsed.root, tree, nodes, truth));
  }
}

/** Node 0 stands for the completion itself, and is no syntax node. */
function measure(tree: CutTree, selection: Selection): { size: number; keptFraction: number } {
  const size = Math.min(selection.size, tree.size[0] - 1);
  return { size, keptFraction: keptFractionOf(tree, selection.nodes) };
}
