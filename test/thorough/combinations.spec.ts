import { optionsIn, specOf } from '@hedgeset/model';
import { seededRandom } from '@hedgeset/stats';
import { labelledRows, PETS } from '../support/examples';
import { KINDS } from '../support/model-kinds';
import { calibrate, hierarchy, Model } from '@hedgeset/public';

const space = hierarchy(PETS);
const rows = labelledRows(5, 600, seededRandom(2));

it.each([
  [{ maxSize: 2, rule: 'mass' }, '--rule mass has no effect with --max-size'],
  [{ maxSize: 2, allowEmpty: true }, '--allow-empty has no effect with --max-size'],
  [{ cost: 'tokens' }, '--cost has no effect with hierarchy of 5 classes'],
  [{ method: 'saps', freeRanks: 2 }, '--free-ranks has no effect with --method saps'],
  [{ method: 'climb', allowEmpty: true }, '--allow-empty has no effect with --method climb'],
  [{ fit: 'none', fitShare: 0.5 }, '--fit-share has no effect'],
  [{ target: rows, shiftMethod: 'wcp', intervals: 'elimination' }, '--intervals has no effect'],
])('warns that %j does nothing', async (options, warning) => {
  const model = await calibrate({ space, rows, epsilon: 0.3, ...options });
  expect(model.warnings).toContainEqual(expect.stringContaining(warning));
});

it.each(Object.keys(KINDS))('keeps a spec that makes a %s model again', async (name) => {
  const { space, rows, target, labelKind } = KINDS[name];
  const made = await calibrate({ ...KINDS[name], threads: 1 });
  const { spec, ...file } = Model.fromJSON(JSON.parse(JSON.stringify(made))).toJSON();
  const { priorCorrect } = spec.scores;
  const options = { ...optionsIn(spec), ...spec.population, priorCorrect };
  const again = await calibrate({ ...options, space, rows, target, labelKind, threads: 1 });
  expect(again.toJSON()).toEqual(made.toJSON());
  // A file of an older format shows its rule, loss and strata.
  const { sets, strata, loss } = specOf(file);
  expect([sets, strata, loss.maxSize]).toEqual([spec.sets, spec.strata, spec.loss.maxSize]);
});

it('refuses a model whose spec is damaged', async () => {
  const file = (await calibrate({ space, rows })).toJSON();
  const spec = { ...file.spec, loss: { epsilon: 2 } };
  expect(() => Model.fromJSON({ ...file, spec })).toThrow(/damaged.*epsilon/);
});

it('gives each class of a hierarchy a threshold, by lac unless another method is named', async () => {
  const [model, byLac] = await Promise.all(
    [{}, { method: 'lac' }].map((more) =>
      calibrate({ space, rows, conditional: 'class', ...more }),
    ),
  );
  expect(model.toJSON().conditional.thresholds).toHaveLength(5);
  expect(model.toJSON()).toEqual(byLac.toJSON());
});
