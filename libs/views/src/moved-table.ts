import type { Move } from '@hedgeset/evaluation';
import { percent } from './format';

/** Shares of a thousand classes need more than one decimal. */
const share = (part: number): string =>
  part >= 0.00005 && part < 0.01 ? `${(100 * part).toFixed(2)}%` : percent(part);

/** A head, and a line for each. */
export function movedTable(by: string, moves: readonly Move[]): string[][] {
  return [
    [by, 'source', 'target', 'weight'],
    ...moves.map(({ name, source, target }) => [
      name,
      share(source),
      share(target),
      (target / source).toFixed(2),
    ]),
  ];
}
