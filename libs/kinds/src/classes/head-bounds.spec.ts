import { recipeFor } from '@hedgeset/model';
import { denseScores, LAST_STEP, toUnits } from '@hedgeset/solver';
import { normalise, randomIndex, seededRandom, shuffled, sum } from '@hedgeset/stats';
import { pick, randomHierarchy, randomScores, range } from '../../../../test/support/random-spaces';
import { classScoresFor, flat, kindOf } from '..';
import { lazyScoresFor } from './class-scores';
import { UNFITTED_HEAD } from '../labels/fitting/head';
import { linksOf } from '../labels/fitting/links';
import { TailKernels } from '../labels/fitting/tail';
import { startingAt } from '../../../../test/support/solvers';

const SPACES = {
  flat: (random) => flat(range(3 + randomIndex(30, random))),
  hierarchy: (random) =>
    randomHierarchy(random, {
      leaves: 3 + randomIndex(pick([8, 40], random), random),
      inner: 1 + randomIndex(7, random),
      extraParents: pick([0, 0.2], random),
    }),
};

function randomList(count, random) {
  const length = 1 + randomIndex(Math.min(7, count - 1), random);
  const values = [...randomScores(length + 1, random).subarray(1)];
  const columns = shuffled(range(count), random).slice(0, length);
  return { kind: 'sparse', columns, values, rest: Math.max(0, 1 - sum(values)) / (count - length) };
}

function randomListModel(count, random) {
  const lists = range(pick([0, 3, 100], random)).map(() => randomList(count, random));
  const tail = [...normalise(randomScores(6, random))];
  return { head: UNFITTED_HEAD, tail, links: linksOf(lists, count) };
}

describe.each(Object.entries(SPACES))('fitted lists on a %s', (_, randomSpace) => {
  afterEach(() => jest.restoreAllMocks());

  it.each(['price', 'mass', 'readable'])(
    'get the %s sets of their full scores, often with no tail',
    async (rule) => {
      const random = seededRandom(0);
      const tails = jest.spyOn(TailKernels.prototype, 'of');
      let [calls, tailsUsed] = [0, 0];
      for (let round = 0; round < 30; round++) {
        const space = randomSpace(random);
        const kind = kindOf(space);
        const { count } = kind.classes;
        const settings = { maxNodes: 1 + randomIndex(5, random), allowEmpty: random() < 0.3 };
        const plain = recipeFor({ space, rule, ...settings });
        const fitted = { ...plain, lists: randomListModel(count, random) };
        const [quick, full] = [await kind.engine(fitted, true), await kind.engine(plain, true)];
        const scoresOf = classScoresFor(kind.classSpace, fitted);
        for (let row = 0; row < 20; row++) {
          const scores = randomList(count, random);
          const truth = [pick([...scores.columns, randomIndex(count, random)], random)];
          const given = { id: row, scores, truth };
          const whole = { ...given, scores: scoresOf(scores) };
          const mass = toUnits(pick(whole.scores.values, random));
          const step = pick([0, mass, mass + 1, LAST_STEP - mass, toUnits(random() ** 2)], random);
          const resultsOf = (engine, example) => [
            engine.answer(example, step),
            engine.measureAt(example, [step, LAST_STEP]),
            startingAt(engine.missedSpans(example, step), step),
          ];
          tails.mockClear();
          expect(resultsOf(quick, given)).toEqual(resultsOf(full, whole));
          calls += 3;
          tailsUsed += tails.mock.calls.length;
        }
      }
      expect(tailsUsed / calls).toBeLessThan(rule === 'readable' ? 0.9 : 0.8);
    },
  );

  it('never call the tail lighter than its heaviest class', () => {
    const random = seededRandom(1);
    for (let round = 0; round < 100; round++) {
      const { classes, classSpace } = kindOf(randomSpace(random));
      const scoresOf = lazyScoresFor(
        classSpace,
        { lists: randomListModel(classes.count, random) },
        true,
      );
      for (let row = 0; row < 10; row++) {
        const scores = randomList(classes.count, random);
        const head = scoresOf(scores);
        const others = denseScores(head.withTail(), classes.count).filter(
          (_, column) => !scores.columns.includes(column),
        );
        expect(head.tailIsBelow(toUnits(Math.max(...others)))).toBe(false);
      }
    }
  });
});
