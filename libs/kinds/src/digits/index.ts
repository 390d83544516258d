import { numberedClasses, prefixGraph, prefixNode } from '@hedgeset/dag';
import { requireInteger } from '@hedgeset/errors';
import { digitsSolver } from '@hedgeset/solver';
import { classKind } from '../classes/class-engine';
import { blocks, measureOf, refuseCut, type ClassGroups, type Cut } from '../classes/groups';
import { costOfSearch } from '../classes/row-cost';
import { describeRuns } from '../classes/words';
import type { KindDefinition } from '../kind';
import { digitsReader } from './digits-reader';

export interface DigitsSpace {
  readonly kind: 'digits';
  readonly length: number;
}

const MOST_DIGITS = 9;

/** Numbers of `length` digits. A node is a prefix: "40?" covers 400 to 409. */
export function digits(length: number): DigitsSpace {
  requireInteger('The number of digits', length, 1, MOST_DIGITS);
  return Object.freeze({ kind: 'digits', length });
}

export const DIGITS: KindDefinition<DigitsSpace> = {
  name: 'digits',
  fromJSON: (json) => digits(json.length as number),
  text: {
    example: 'digits:3',
    read: (argument = '') => (/^\d+$/.test(argument) ? digits(Number(argument)) : undefined),
  },
  describe: describeRuns,
  open({ length }) {
    const classes = numberedClasses(0, 10 ** length, length);
    return {
      summary: `digits:${length}`,
      ...classKind(classes, {
        graph: () => prefixGraph(length),
        exactSolver: (options) => digitsSolver(length, options),
        groups: (cut) => prefixGroups(length, cut),
        watchedCut: 'depth:1',
        reportedCut: 'depth:1',
      }),
      reader: (scoreType) => digitsReader(length, classes, scoreType),
      reading: { labels: { unlikely: ['position-from-1'] } },
      solving: { costOfRow: (recipe) => costOfSearch(recipe, { scores: 3000, needsThread: true }) },
      display: {
        picture: ({ truth }) => ({ axis: { from: 0, to: classes.count - 1, truth: truth[0] } }),
      },
    };
  },
};

function prefixGroups(length: number, cut: Cut): ClassGroups {
  const { measure, limit } =
    measureOf(cut) ?? refuseCut(cut, 'digits', 'depth:1 for the first digit');
  const depth = measure === 'depth' ? limit : length - String(limit).length + 1;
  const known = Math.max(0, Math.min(length, depth));
  const width = 10 ** (length - known);
  return blocks(10 ** length, width, 0, (first) => prefixNode(length, first / width, known).id);
}
