import { removeInnerNodes } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import type { Space } from '../spaces';

/**
 * For an option that may be absent, or given with the wrong kind of space. As a member of the kind,
 * it would bring graphology into the predictor.
 */
export function withoutNodes(space: Space, ids: readonly string[] | undefined): Space {
  if (ids === undefined) return space;
  if (space.kind === 'hierarchy') return removeInnerNodes(space, ids);
  throw new InputError('invalid_option', '--remove-nodes needs a hierarchy as --space.');
}
