import { LAST_STEP } from '@hedgeset/solver';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { range } from '../../../test/support/random-spaces';
import { stepOf, thresholdOf } from './threshold';

const space = { kind: 'flat' };

describe.each([
  ['a price', { space, rule: 'price' }, 0.25e15, 1],
  ['a mass', { space, rule: 'mass' }, 0.75e15 + 1, 1],
  ['a LAC score', { space, rule: 'price', method: { name: 'lac' } }, 0.75e15 + 1, 1],
  ['a RAPS score', { space, rule: 'price', method: { name: 'raps' } }, 1e15 - 0.25e8 + 1, 1e7],
  ['a climb', { space, rule: 'price', method: { name: 'climb' } }, 0.75e15 + 1, 1],
  ['a cost of code', { space: { kind: 'code' }, rule: 'mass' }, 0.25e6, 1e9],
])('%s', (_, scale, stepOfAQuarter, greatest) => {
  it('has its own unit and direction', () => {
    expect(stepOf(scale, 0.25)).toBe(stepOfAQuarter);
    expect(thresholdOf(scale, stepOfAQuarter)).toBe(0.25);
  });

  it('comes back from a model file as the very step that was calibrated', () => {
    const random = seededRandom(0);
    const drawn = range(500).map(() => randomIndex(LAST_STEP, random));
    const steps = [0, 1, LAST_STEP - 1, LAST_STEP, ...drawn];
    const stored = JSON.parse(JSON.stringify(steps.map((step) => thresholdOf(scale, step))));
    expect(stored.map((threshold) => stepOf(scale, threshold))).toEqual(steps);
  });

  it('is refused outside its range', () => {
    for (const threshold of [-1e-9, greatest * 1.000001, NaN, '0.5', null]) {
      expect(() => stepOf(scale, threshold)).toThrow(
        expect.objectContaining({
          code: 'invalid_option',
          message: expect.stringContaining(`from 0 to ${greatest}.`),
        }),
      );
    }
  });
});
