import {
  allowedMisses,
  atMostMisses,
  isMissedAt,
  lastPassingStep,
  rowsNeeded,
} from '@hedgeset/walk';
import { calibrate, hierarchy } from '@hedgeset/public';
import { engineFor, recipeFor, resolve, thresholdOf } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { pick, randomHierarchy, randomScores, range } from '../../../../test/support/random-spaces';
import { planFor, trace, traceWhole } from '..';
import { PETS } from '../../../../test/support/examples';

const STEPS = 30;

const exampleWith = (id, score, width = 2) => ({
  id,
  truth: [0],
  scores: { kind: 'dense', values: new Float64Array(width).fill(score, 0, 1) },
});

/** Follows a table of misses by row and step, and makes up what comes before `from`. */
function tableEngine(table, random) {
  const starts = new Map();
  const missedSpans = ({ id }, from) => {
    starts.set(id, [...(starts.get(id) ?? []), from]);
    const row = table[id].map((missed, step) =>
      step > 0 && step < from ? random() < 0.5 : missed,
    );
    return range(STEPS).filter((step) => step > 0 && row[step] !== row[step - 1]);
  };
  return { engine: { recipe: recipeFor({ space }), missedSpans }, starts };
}

const space = hierarchy(PETS);

async function traceUnlikelyLast(engine, examples, rates, run) {
  const plan = planFor(resolve(rates, space).spec);
  const { rows } = await trace(plan, { engine, examples, setAside: [] }, run);
  return rows.map(({ path }) => path);
}

const endOf = (spans, rates) =>
  lastPassingStep(spans, atMostMisses(allowedMisses(spans.length, rates)), LAST_STEP);

describe('tracing the unlikely rows last', () => {
  it('ends where a count at every step does, on paths that are not nested', async () => {
    const random = seededRandom(0);
    let late = 0;
    for (const trial of range(400)) {
      const rates = {
        epsilon: pick([0.1, 0.3, 0.6], random),
        delta: pick([undefined, 0.2], random),
      };
      const rows = range(rowsNeeded(rates) + randomIndex(150, random));
      const table = rows.map(() => range(STEPS).map((step) => random() < step / STEPS / 1.5));
      const examples = rows.map((id) => exampleWith(id, randomIndex(20, random) / 20));
      const { engine, starts } = tableEngine(table, random);
      const spans = await traceUnlikelyLast(engine, examples, rates, { threads: 1 });

      const failure = range(STEPS).findIndex(
        (step) =>
          table.filter((row) => row[step] || row[step - 1]).length >
          allowedMisses(rows.length, rates),
      );
      expect([trial, endOf(spans, rates)]).toEqual([trial, failure < 0 ? LAST_STEP : failure - 1]);
      expect(rows.map((id) => starts.get(id).length)).toEqual(rows.map(() => 1));
      if ([...starts.values()].some(([from]) => from > 0)) late++;
    }
    expect(late).toBeGreaterThan(200);
  });

  it.each(['first', 'last'])('starts the least likely late when they come %s', async (place) => {
    const rows = range(1000);
    const table = rows.map((id) => range(STEPS).map((step) => step > id / 10));
    const examples = rows.map((id) => exampleWith(id, id / 1000));
    if (place === 'last') examples.reverse();
    const { engine, starts } = tableEngine(table, seededRandom(0));
    const seen = [];
    const options = { threads: 1, onProgress: (done) => seen.push(done) };
    const spans = await traceUnlikelyLast(engine, examples, { epsilon: 0.1 }, options);

    expect(rows.filter((id) => starts.get(id)[0] > 0)).toEqual(range(50));
    expect(starts.get(0)).toEqual([9]);
    expect(spans.filter((row) => isMissedAt(row, 9))).toHaveLength(90);
    expect(seen).toEqual([...new Set(seen)].sort((a, b) => a - b));
    expect(seen.at(-1)).toBe(1000);
  });

  it('holds fewer rows when they are wide', async () => {
    const rows = range(60);
    const table = rows.map(() => range(STEPS).map((step) => step > 5));
    const { engine, starts } = tableEngine(table, seededRandom(0));
    const examples = rows.map((id) => exampleWith(id, 1 / (id + 1), 250_000));
    await traceUnlikelyLast(engine, examples, { epsilon: 0.9 }, { threads: 1 });
    const late = rows.filter((id) => starts.get(id)[0] > 0);
    expect(late).toContain(59);
    expect(late.length).toBeLessThanOrEqual(8);
  });

  it.each([
    ['group', { conditional: 'group' }],
    ['difficulty', { conditional: 'difficulty' }],
    ['region', { delta: 0.2 }],
    ['robust-wcp', { shiftMethod: 'robust-wcp' }],
    ['ps-w', { shiftMethod: 'ps-w', delta: 0.2 }],
  ])('starts late by %s too, and ends where whole paths do', async (_, options) => {
    const random = seededRandom(2);
    const isShifted = !options.conditional;
    for (const trial of range(4)) {
      const rows = range(600);
      const likelihood = rows.map(() => random());
      const table = rows.map((id) =>
        range(STEPS).map(
          (step) => step > 0 && random() < (step / STEPS) ** 2 * (1 - likelihood[id]) ** 2,
        ),
      );
      const examples = rows.map((id) => {
        const values = Float64Array.of(0, 0, 0, 0, 0).fill(
          likelihood[id] + 1e-9,
          id % 2,
          1 + (id % 2),
        );
        return {
          id,
          truth: [id % 2],
          group: id < 150 ? 'a' : 'b',
          scores: { kind: 'dense', values },
        };
      });
      const { spec } = resolve(
        { ...options, epsilon: 0.2, target: isShifted ? 'rows' : undefined },
        space,
      );
      const target = {
        grouping: { ids: ['a', 'b'], labelOf: ({ truth }) => truth[0] },
        counts: Float64Array.of(4000, 6000),
        predicted: ({ values }) => Number(values[1] > 0),
        sample: [{}],
      };
      const plan = planFor(spec, target);
      const { engine, starts } = tableEngine(table, random);
      const fitted = () => ({
        engine,
        examples,
        rows: 600,
        setAside: examples.slice(0, 50),
        random: seededRandom(trial),
      });
      const late = await plan.walk(await trace(plan, fitted(), { threads: 1 }));
      expect([...starts.values()].filter(([from]) => from > 0).length).toBeGreaterThan(5);
      expect(late).toEqual(await plan.walk(await traceWhole(plan, fitted(), { threads: 1 })));
    }
  });

  it.each(['price', 'mass'])('gives the threshold of whole paths by %s', async (rule) => {
    const random = seededRandom(1);
    for (const trial of range(40)) {
      const space = randomHierarchy(random, { leaves: 25, inner: 10, extraParents: 0.15 });
      const rates = { epsilon: pick([0.1, 0.3, 0.5], random) };
      const settings = { space, rule, maxNodes: 1 + randomIndex(4, random) };
      const examples = range(120).map((id) => {
        const values = randomScores(space.leaves.length, random);
        let draw = random();
        const drawn = values.findIndex((score) => (draw -= score) < 0);
        const column = random() < 0.05 ? randomIndex(values.length, random) : drawn;
        return { id, truth: [column], scores: { kind: 'dense', values } };
      });
      const rows = examples.map(({ scores, truth }) => ({
        scores: scores.values,
        label: space.leaves[truth[0]],
      }));
      const model = await calibrate({ ...settings, ...rates, rows, fit: 'none' });

      const engine = await engineFor(recipeFor(settings));
      const whole = examples.map((example) => engine.missedSpans(example));
      expect([trial, model.toJSON().threshold]).toEqual([
        trial,
        thresholdOf(engine.recipe, endOf(whole, rates)),
      ]);
    }
  });
});
