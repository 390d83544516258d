import type { Engine, Example, Measure } from '@hedgeset/kinds';
import { runTask, type Steps } from '@hedgeset/model';
import { viewOf, type ExampleView } from '../example-view';
import type { Trial } from './sweep';

export type ExampleFilter = 'all' | 'missed' | 'hard' | 'abstained';

/** How many rows pass each filter, and where the first of them are among the views. */
export type ExampleLists = Record<
  ExampleFilter,
  { readonly rows: number; readonly shown: readonly number[] }
>;

const MOST_SHOWN = 50;
const MOST_SHOWN_FILTERED = 20;
/** Drawing a row costs as much as measuring it, so a sample that more will follow draws few. */
const SHARE_OF_A_SAMPLE = 0.1;

/** Draws example sets. A row has the same place in every sample, so each set is solved once. */
export class Gallery {
  private readonly drawn = new Map<string, ExampleView>();

  constructor(
    private readonly engine: Engine,
    private readonly examples: readonly Example[],
  ) {}

  /** `lists` is by trial. */
  of(
    trials: readonly Trial[],
    fifthOf: readonly number[],
  ): { views: ExampleView[]; lists: ExampleLists[] } {
    const isLast = fifthOf.length === this.examples.length;
    const affordable = isLast ? Infinity : Math.ceil(SHARE_OF_A_SAMPLE * fifthOf.length);
    const places = new Map<ExampleView, number>();
    const lists = trials.map(({ steps, measures }) => {
      const list = (most: number, passes: (row: number) => boolean): ExampleLists['all'] => {
        const rows = [...measures.keys()].filter(passes);
        const shown = rows.slice(0, Math.min(most, affordable)).map((row) => {
          const view = this.view(row, steps, measures[row]);
          if (!places.has(view)) places.set(view, places.size);
          return places.get(view)!;
        });
        return { rows: rows.length, shown };
      };
      const abstained = (row: number): boolean => measures[row].abstained === true;
      return {
        all: list(MOST_SHOWN, () => true),
        missed: list(MOST_SHOWN_FILTERED, (row) => !measures[row].covered && !abstained(row)),
        hard: list(MOST_SHOWN_FILTERED, (row) => fifthOf[row] === 0),
        abstained: list(MOST_SHOWN_FILTERED, abstained),
      };
    });
    return { views: [...places.keys()], lists };
  }

  private view(row: number, steps: Steps, { size, covered, abstained }: Measure): ExampleView {
    const { engine, drawn } = this;
    const look = [row, size, covered, abstained].join();
    const example = this.examples[row];
    if (!drawn.has(look)) {
      const [set] = runTask(engine, {
        name: 'answer',
        step: steps,
        batch: [example],
        detail: true,
      });
      drawn.set(look, viewOf(engine.recipe, example, set, covered));
    }
    return drawn.get(look)!;
  }
}
