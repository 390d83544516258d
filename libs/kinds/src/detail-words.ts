import { describeNode, percentOf, shortName } from './classes/words';
import type { SetNode } from './engine';

/** "tabby 31%", or "1990–1999 40%". */
export function describeGuess(node: SetNode): string {
  return node.from === undefined ? describeNode(node) : `${node.name} ${percentOf(node.mass)}`;
}

/** "animal > dog > terrier", or with two names at most, "… > dog > terrier". */
export function describePath({ id, name, path = [] }: SetNode, mostNames = Infinity): string {
  const names = (path.length > 0 ? path : [name])
    .map((each) => shortName({ id, name: each }))
    // Industry codes repeat a name from one level to the next.
    .filter((each, i, all) => each !== all[i - 1]);
  return (names.length > mostNames ? ['…', ...names.slice(-mostNames)] : names).join(' > ');
}

/** Nothing for a single class, which is its own likeliest. */
export function describeTop({ size, top = [] }: SetNode): string {
  return size > 1 ? top.map(describeNode).join(', ') : '';
}
