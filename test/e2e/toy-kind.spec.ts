import { calibrate, describeSet, Model, readSpace } from '@hedgeset/public';
import { registerKind } from '@hedgeset/kinds';
import { seededRandom } from '@hedgeset/stats';
import { range } from '../support/random-spaces';
import { BEARINGS } from '../support/toy-kind';

registerKind(BEARINGS);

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
