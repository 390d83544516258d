import { scratch } from '../../../test/support/binary';
import { BUNDLE, compileCommand } from './compiled-command';

const work = scratch();
afterAll(() => work.remove());

function said(word, saved?) {
  work.write(BUNDLE, `(function (say) { say('${word}'); })`);
  const command = compileCommand(work.folder, saved);
  let heard;
  command.run(((text) => (heard = text)) as never);
  return { heard, saved: command.save() };
}

it('runs the bundle that is on disk, whatever bytecode lies beside it', () => {
  const { saved } = said('one');
  const damaged = Buffer.from(saved.toString('latin1').replace('one', 'six'), 'latin1');
  expect(said('one', saved).heard).toBe('one');
  expect(said('two', saved).heard).toBe('two');
  for (const bytes of [damaged, saved.subarray(0, 40), Buffer.alloc(0)])
    expect(said('one', bytes).heard).toBe('one');
});
