import { watchEach } from '@hedgeset/formats';
import { type Engine, type Example } from '@hedgeset/kinds';
import { runTask, type ModelFile, type Steps } from '@hedgeset/model';
import {
  mapRows,
  openExamples,
  Pace,
  sizeOf,
  UnmatchedAnswers,
  type LabelOptions,
  type Rows,
  type RunOptions,
} from '@hedgeset/pipeline';
import { DifficultyLog } from './difficulty';
import type { FullEvaluation } from './evaluation';
import { viewOf, type ExampleView } from './example-view';
import { summarise } from './summarise';

export interface EvaluateOptions extends RunOptions, LabelOptions {
  /** @internal Filled with example sets, for a report. */
  readonly examples?: ExampleView[];
}

const EXAMPLES_OF_A_KIND = 6;
const MOST_ROWS_SEARCHED = 300;

export async function evaluateModel(
  file: ModelFile,
  engine: Engine,
  step: Steps,
  rows: Rows,
  options: EvaluateOptions,
): Promise<FullEvaluation> {
  const pace = new Pace(options.onSlow).begin('evaluating', sizeOf(rows));
  const {
    examples,
    unsettled,
    warnings: ofReading,
  } = await openExamples(
    { rows, labelKind: options.labelKind, keepsReplies: options.examples !== undefined },
    file,
    file,
  );
  const watched = options.examples ? showing(engine, step, examples, options.examples) : examples;
  const difficulty = new DifficultyLog(file);
  const unmatched = new UnmatchedAnswers();
  const counted = watchEach(watched, (example) => unmatched.add(example));
  const summary = await summarise(
    mapRows(engine, { name: 'assess', step }, difficulty.watch(counted), { ...options, pace }),
    file,
    difficulty,
  );
  const warnings = [...ofReading, ...unmatched.warnings()];
  const statement = [summary.verdict.statement, ...unsettled.statements()].join(' ');
  return {
    ...summary,
    verdict: { ...summary.verdict, statement },
    ...unmatched.figure,
    ...(warnings.length > 0 && { warnings }),
  };
}

/** Passes the rows on, keeping views of the first few that are covered, missed and not answered. */
function showing(
  engine: Engine,
  step: Steps,
  examples: AsyncIterable<Example>,
  views: ExampleView[],
): AsyncIterable<Example> {
  const room = {
    covered: EXAMPLES_OF_A_KIND,
    missed: EXAMPLES_OF_A_KIND,
    abstained: engine.recipe.abstention ? EXAMPLES_OF_A_KIND : 0,
  };
  let seen = 0;
  return watchEach(examples, (example) => {
    if (seen++ >= MOST_ROWS_SEARCHED || !Object.values(room).some(Boolean)) return;
    const task = { step, batch: [example] };
    const [{ covered, abstained }] = runTask(engine, { ...task, name: 'assess' });
    const result = abstained ? 'abstained' : covered ? 'covered' : 'missed';
    if (room[result] === 0) return;
    room[result]--;
    views.push(
      viewOf(
        engine.recipe,
        example,
        runTask(engine, { ...task, name: 'answer', detail: true })[0],
        covered,
      ),
    );
  });
}
