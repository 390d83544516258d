import { faultOf, reworded } from './controls';
import { Refusal } from './service';

const data = { files: { scores: {}, space: {} }, fields: {} };

it.each([
  [
    'Give --score-type logits or probabilities.',
    'Set “Score type” to logits or probabilities.',
    'scoreType',
  ],
  ['Say which with --header or --no-header.', 'Say which with “Header”.', 'header'],
  ['Drop the column and give --labels.', 'Drop the column and give “Labels”.', 'labelsFile'],
  [
    'Name it with --parent-field or --children-field.',
    'Name it with “Parent field” or “Children field”.',
    'parentField',
  ],
  ['Mend the label, or widen --space.', 'Mend the label, or widen “Hierarchy”.', 'spaceFile'],
  [
    'Raise epsilon, or use --solver highs.',
    'Raise ε, or use the command line’s --solver highs.',
    undefined,
  ],
  ['"a \\" --rule" is odd; check --sheet.', '"a \\" --rule" is odd; check “Sheet”.', 'sheet'],
  [`"${'--fit '.repeat(13)}x… is long.`, `"${'--fit '.repeat(13)}x… is long.`, undefined],
])('rewords %s', (message, text, control) => {
  expect(reworded(message, data)).toEqual({ text, control });
});

it('goes by the file that a message starts with, and blames no control for a busy service', () => {
  expect(faultOf(new Refusal('space is not valid JSON.', 'invalid_file'), data)).toEqual({
    text: '“Hierarchy” is not valid JSON.',
    control: 'spaceFile',
  });
  expect(faultOf(new Refusal('Try again shortly.', 'queue_full'), data).control).toBeUndefined();
});
