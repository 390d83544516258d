import { seededRandom } from '@hedgeset/stats';
import { collect } from '../../../test/support/data';
import { labelledRows } from '../../../test/support/examples';
import { calibrate, compare, dates, estimateShift, readRows, solve } from '.';

const rows = labelledRows(5, 200, seededRandom(1));

it.each([
  ['epsilom', 'epsilon'],
  ['max_size', 'maxSize'],
  ['multi_label', 'multiLabel'],
  ['conditonal', 'conditional'],
  ['Rule', 'rule'],
  ['taget', 'target'],
])('refuses %s as a near miss of %s', async (key, meant) => {
  await expect(calibrate({ rows, [key]: 1 })).rejects.toThrow(`Give ${meant}.`);
});

it('refuses near misses in the other functions too', async () => {
  const model = await calibrate({ rows });
  await expect(compare({ rows, epsilon: 0.1 })).rejects.toThrow('Give epsilons.');
  await expect(estimateShift({ rows, target: rows, metod: 'bbse' })).rejects.toThrow('Give method');
  await expect(collect(solve({ rows, threshold: 0.1, maxnodes: 1 }))).rejects.toThrow('maxNodes');
  await expect(model.evaluate(rows, { label_kind: 'id' })).rejects.toThrow('Give labelKind.');
  await expect(collect(model.predictAll(rows, { keep_going: true }))).rejects.toThrow('keepGoing');
  expect(() => readRows('rows.csv', { headers: true })).toThrow('Give header.');
});

it('warns of any other unknown key, and of one that stands beside the real option', async () => {
  const model = await calibrate({ rows, host: 'a', epsilon: 0.2, epsilons: [0.1], x: undefined });
  expect(model.warnings).toEqual([
    'calibrate has no option "host", so it is ignored.',
    'calibrate has no option "epsilons", so it is ignored.',
  ]);
  expect((await model.evaluate(rows, { colour: 1 })).warnings).toEqual([
    'evaluate has no option "colour", so it is ignored.',
  ]);
  const heard = [];
  await collect(model.predictAll(rows, { colour: 1, onWarning: (text) => heard.push(text) }));
  expect(heard).toEqual(['predictAll has no option "colour", so it is ignored.']);
});

describe('a date order that the answers show', () => {
  const space = dates('2000-01-01', '2000-12-31');
  const asked = (showing) =>
    Array.from({ length: 60 }, (_, row) => ({
      samples: [row < showing ? '25/03/2000' : '2000-03-25'],
      label: '2000-03-25',
    }));

  it('is warned of where it rests on a few rows', async () => {
    const { warnings } = await calibrate({ space, rows: asked(2) });
    expect(warnings).toEqual([expect.stringContaining('--date-order day-first')]);
  });

  it('is not where many rows show it, or it is given', async () => {
    expect((await calibrate({ space, rows: asked(30) })).warnings).toEqual([]);
    expect((await calibrate({ space, rows: asked(2), dateOrder: 'day-first' })).warnings).toEqual(
      [],
    );
  });
});
