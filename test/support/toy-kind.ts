// A whole kind of answer: a compass bearing, answered by an arc around the model's reading.
import { listedClasses } from '@hedgeset/dag';
import type {
  Engine,
  Example,
  Fitter,
  Input,
  KindDefinition,
  Measure,
  Recipe,
  Step,
} from '@hedgeset/kinds';
import { sum } from '@hedgeset/stats';

const DEGREES = Array.from({ length: 360 }, (_, degree) => String(degree));

const turnBetween = (a: number, b: number): number =>
  Math.min((a - b + 360) % 360, (b - a + 360) % 360);
const readingOf = ({ scores }: Input): number => Number(scores.values[0]);
const reachAt = (step: Step): number => Math.max(0, 180 - Number(step));

function arcEngine(recipe: Recipe & { readonly drift?: number }, isCalibrated: boolean): Engine {
  const centreOf = (input: Input): number => (readingOf(input) + (recipe.drift ?? 0) + 360) % 360;
  const measure = (example: Example, step: Step): Measure => ({
    covered: turnBetween(centreOf(example), example.truth[0]) <= reachAt(step),
    size: Math.min(360, 2 * reachAt(step) + 1),
    nodeCount: 1,
  });
  return {
    recipe,
    isCalibrated,
    answer(input, step) {
      const node = {
        id: 'arc',
        name: `${centreOf(input)}° ± ${reachAt(step)}°`,
        size: 2 * reachAt(step) + 1,
        mass: 1,
      };
      return { id: input.id, nodes: [node], size: node.size, mass: 1 };
    },
    assess: (example, step) => ({
      ...measure(example, step),
      isAnything: step === 0,
      labels: [],
      held: [],
    }),
    measureAt: (example, steps) => steps.map((step) => measure(example, step)),
    missedSpans(example) {
      const error = turnBetween(centreOf(example), example.truth[0]);
      return error > 0 ? [181 - error] : [];
    },
  };
}

const fitDrift: Fitter = (total) => ({
  rows: Math.round(total / 5),
  run(examples) {
    const errors = examples.map(
      (example) => ((example.truth[0] - readingOf(example) + 540) % 360) - 180,
    );
    return { drift: Math.round(sum(errors) / errors.length) };
  },
});

export const BEARINGS: KindDefinition = {
  name: 'bearings',
  fromJSON: () => ({ kind: 'bearings' }),
  text: { example: 'bearings', read: () => ({ kind: 'bearings' }) },
  describe: ({ nodes }) => (nodes[0]?.id === 'arc' ? nodes[0].name : undefined),
  open: () => ({
    summary: 'bearings',
    classes: listedClasses(DEGREES, String),
    reader: () => (row) => ({ kind: 'reading', values: 'reading' in row ? [row.reading] : [] }),
    engine: (recipe, isCalibrated) => Promise.resolve(arcEngine(recipe, isCalibrated)),
    sureness: () => 1,
    solving: { thresholdUnit: 1 },
    fitting: { fitter: () => fitDrift, check: ({ drift }) => ({ drift }) },
    display: { words: { claim: 'the arc holds the true bearing' } },
  }),
};
