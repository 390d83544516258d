import type { MissedSpans } from '@hedgeset/walk';
import {
  CodeParser,
  coversProgram,
  keptFractionOf,
  showsNothing,
  type CutTree,
  type Language,
} from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import {
  bestOf,
  COST_UNIT,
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
import {
  logOdds,
  type Engine,
  type Measure,
  type Offer,
  type Outcome,
  type AnySet,
} from '../engine';
import type { Example, Input } from '../example';
import type { Recipe } from '../recipe';
import { modelledCosts, type CodeFitted } from './cost-model';
import { costedAs, hasUsualCount, uncuttable } from './evidence-form';
import { holesWithin } from './holes-within';
import { renderHoles, type PartialProgram } from './partial-program';
import { alternativesAt } from './sample-costs';
import type { CodeEvidence } from './samples';
import type { CostedCode } from './token-costs';

type Prepared = CostedCode & { problem: HoleProblem };

const TIE_BREAK = 0.1;

/** Cuts holes in completions. */
export class ProgramEngine implements Engine {
  private readonly options: Pick<SetOptions, 'rule' | 'maxNodes'>;

  private constructor(
    readonly recipe: Recipe & CodeFitted & { conditional?: { by: string } },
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

  answer(input: Input, step: number): AnySet & PartialProgram {
    const code = this.prepare(input);
    return this.answerWith(input, code, this.solve(code.problem, step));
  }

  offer(input: Input): Offer | undefined {
    const code = this.prepare(input);
    const { problem } = code;
    const { maxSize = Infinity, minKept = 0, negligible } = this.recipe.abstention!;
    const allowed = holesWithin(problem, this.options.maxNodes, maxSize, minKept);
    if (allowed.length === 0) return undefined;
    // Every token has a small cost, which alone is no reason to cut it.
    const selection = bestOf(allowed, 2 * negligible * COST_UNIT);
    const keptCost = (problem.cost[0] - selection.mass) / COST_UNIT;
    return {
      signs: [oddsOfCovering(code, selection, keptCost), Math.log1p(keptCost)],
      answer: () => this.answerWith(input, code, selection),
      assess: (example) => this.outcomeOf(example, code, selection),
    };
  }

  private answerWith(
    input: Input,
    prepared: Prepared,
    selection: Selection,
  ): AnySet & PartialProgram {
    const { parsed, start, tree, problem } = prepared;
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
      offset: start + parsed.offset,
      ...renderHoles(
        code,
        selection.nodes.map((node) => ({
          ...(node === 0 ? whole : tree.nodes[node]),
          alternatives: alternativesAt(prepared, node),
        })),
      ),
      ...(prepared.versions && input.scores.values.length === 0 && { noEvidence: true }),
    };
  }

  assess(example: Example, step: number): Outcome {
    const code = this.prepare(example);
    return this.outcomeOf(example, code, this.solve(code.problem, step));
  }

  private outcomeOf(example: Example, code: Prepared, selection: Selection): Outcome {
    return {
      covered: this.coverTest(code, example)(selection),
      ...measure(code.tree, selection),
      nodeCount: selection.nodes.length,
      isAnything: showsNothing(code.tree, selection.nodes),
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
      .map((selection) => ({
        covered: covers(selection),
        nodeCount: selection.nodes.length,
        ...measure(code.tree, selection),
      }));
  }

  missedSpans(example: Example): MissedSpans {
    const code = this.prepare(example);
    return missedSpansOn(
      new HoleSolver(code.problem, this.options).path(),
      this.coverTest(code, example),
    );
  }

  private prepare({ scores }: Input): Prepared {
    const evidence = scores as CodeEvidence;
    const { costModel, fromSamples = false, sampleCounts, conditional } = this.recipe;
    // Bands of difficulty go by all the samples, even where costs do not.
    const countMatters = fromSamples ? sampleCounts : conditional?.by === 'difficulty';
    const isUsual = !countMatters || hasUsualCount(evidence, sampleCounts ?? [1, 1]);
    const costed = costedAs(
      this.parser,
      evidence,
      this.isCalibrated ? fromSamples : evidence.kind === 'completions',
    );
    const code = isUsual ? costed : uncuttable(costed);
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
    // It is not known which of a reply's blocks was the right one, so the holes must allow for each.
    const truths = references
      .map((text) => this.parser.readings((scores as CodeEvidence).prefix, text))
      .filter((readings) => readings.length > 0);
    // Where no right code is known, only showing nothing is sure to leave room for it.
    if (truths.length === 0) return ({ nodes }) => showsNothing(tree, nodes);
    return ({ nodes }) =>
      truths.some((readings) =>
        readings.every(({ root }) => coversProgram(parsed.root, tree, nodes, root)),
      );
  }
}

/** Log-odds. With samples they go by the share that fit the holes, and the cost breaks its many ties. */
function oddsOfCovering(
  { parsed, tree, versions }: CostedCode,
  { nodes }: Selection,
  keptCost: number,
): number {
  // Far below 0, the log-odds are the log of the chance, which must not bottom out.
  if (versions === undefined) return keptCost > 20 ? -keptCost : logOdds(Math.exp(-keptCost));
  let [fitting, others] = [0.5, 0.5];
  for (const { parsed: other, count } of versions) {
    if (coversProgram(parsed.root, tree, nodes, other.root)) fitting += count;
    else others += count;
  }
  return Math.log(fitting / others) - TIE_BREAK * Math.log1p(keptCost);
}

/** Node 0 stands for the completion itself, and is no syntax node. */
function measure(tree: CutTree, selection: Selection): { size: number; keptFraction: number } {
  const size = Math.min(selection.size, tree.size[0] - 1);
  return { size, keptFraction: keptFractionOf(tree, selection.nodes) };
}
