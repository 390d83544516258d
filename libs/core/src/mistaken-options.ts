import { InputError, quote } from '@hedgeset/errors';

const OTHER_NAMES: readonly [names: RegExp, fix: string][] = [
  [
    /^(?:alpha|eps|errorRate|coverage|confidence(?:_?level)?)$/i,
    'Give epsilon, the allowed miss rate.',
  ],
  [/^m$/, 'Give maxNodes.'],
  [/^labels$/, 'Give each row a label, or give labels to readRows.'],
  [/^classes$/, 'Give classes to readSpace, or give the space flat(classes).'],
  [/^removeNodes$/, 'Give the space removeInnerNodes(space, ids).'],
];

const OPTIONS_OF_THE_PROMISE = [
  'epsilon',
  'delta',
  'target',
  'conditional',
  'shiftMethod',
  'shiftGroups',
  'maxNodes',
  'scoreType',
  'labelKind',
  'allowEmpty',
];

/** The same for "max_nodes" as for "maxNodes", and for "detla" as for "delta". */
const lettersOf = (name: string): string =>
  [...name.toLowerCase().replace(/[_-]/g, '')].sort().join('');

/** Without types, nothing else would say that an option was not heard, and the promise is not the one asked for. */
export function refuseMistakenOptions(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const meant = OPTIONS_OF_THE_PROMISE.find(
      (option) => option !== name && lettersOf(option) === lettersOf(name),
    );
    const fix = meant ? `Give ${meant}.` : OTHER_NAMES.find(([names]) => names.test(name))?.[1];
    if (fix)
      throw new InputError('invalid_option', `calibrate has no option ${quote(name)}. ${fix}`);
  }
}
