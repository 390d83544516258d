import { calibrate, describeSet, Model, readSpace } from '@hedgeset/public';
import { listedClasses } from '@hedgeset/dag';
import { registerKind } from '@hedgeset/kinds';
import { seededRandom, sum } from '@hedgeset/stats';
import { range } from '../support/random-spaces';

// A whole kind of answer: a compass bearing, answered by an arc around the model's reading.

const turnBetween = (a, b) => Math.min((a - b + 360) % 360, (b - a + 360) % 360);

function arcEngine(recipe, isCalibrated) {
  const centreOf = ({ scores }) => (scores.values[0] + recipe.drift + 360) % 360;
  const reachAt = (step) => Math.max(0, 180 - step);
  const measure = (example, step) => ({
    covered: turnBetween(centreOf(example), example.truth[0]) <= reachAt(step),
    size: Math.min(360, 2 * reachAt(step) + 1),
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

registerKind({
  name: 'bearings',
  fromJSON: () => ({ kind: 'bearings' }),
  text: { example: 'bearings', read: () => ({ kind: 'bearings' }) },
  describe: ({ nodes }) => (nodes[0]?.id === 'arc' ? nodes[0].name : undefined),
  open: () => ({
    summary: 'bearings',
    classes: listedClasses(range(360).map(String), String),
    reader: () => (row) => ({ kind: 'reading', values: [row.reading] }),
    engine: async (recipe, isCalibrated) => arcEngine(recipe, isCalibrated),
    sureness: () => 1,
    solving: { thresholdUnit: 1 },
    fitting: {
      fitter: () => (total) => ({
        rows: Math.round(total / 5),
        run(examples) {
          const errors = examples.map(
            ({ scores, truth }) => ((truth[0] - scores.values[0] + 540) % 360) - 180,
          );
          return { drift: Math.round(sum(errors) / errors.length) };
        },
      }),
      check: ({ drift }) => ({ drift }),
    },
    display: { words: { claim: 'the arc holds the true bearing' } },
  }),
});

it('calibrates, predicts, evaluates and saves with a kind defined in one file', async () => {
  const random = seededRandom(0);
  // The compass reads 30° low, give or take 20°, so 90% of the errors lie within 18°.
  const rows = range(4000).map(() => {
    const label = Math.floor(360 * random());
    return { label, reading: (label + 310 + Math.floor(41 * random())) % 360 };
  });
  const space = await readSpace('bearings');
  const calibrated = await calibrate({ space, rows: rows.slice(0, 2000), threads: 1 });
  const model = Model.fromJSON(JSON.parse(JSON.stringify(calibrated)));

  expect(model.toJSON()).toMatchObject({ space: { kind: 'bearings' }, fitRows: 400 });
  expect(model.guarantee.statement).toContain('the arc holds the true bearing for at least 90%');
  expect(describeSet(await model.predict({ reading: 350 }))).toMatch(/^(?:19|20|21)° ± 1[89]°$/);
  const { coverage } = await model.evaluate(rows.slice(2000), { threads: 1 });
  expect(coverage).toBeGreaterThan(0.88);
  expect(coverage).toBeLessThan(0.96);
});
