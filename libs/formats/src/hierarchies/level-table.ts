import { looseSpelling } from '@hedgeset/dag';
import { InputError, quoteSome } from '@hedgeset/errors';
import type { TableRecord } from '../tables/delimited-text';
import { findHeader } from './find-header';

export interface LevelTable {
  readonly paths: string[];
  /** The named columns that are not levels. */
  readonly otherColumns: string[];
}

const LEVEL = /^(?:l|lvl|level|tier|category) ?(\d+)$/;

/** The columns that name a level, from the root down, wherever they stand. */
function levelColumns({ cells }: TableRecord): { column: number; level: number }[] {
  return cells
    .map((name, column) => ({ column, level: Number(LEVEL.exec(looseSpelling(name))?.[1]) }))
    .filter(({ level }) => !Number.isNaN(level))
    .sort((first, second) => first.level - second.level);
}

/** A table with a column for each level, as paths. Nothing if it has no such header. */
export function readLevelTable(records: readonly TableRecord[]): LevelTable | undefined {
  const headerAt = findHeader(records, (record) => levelColumns(record).length > 1);
  // Below a row of several cells, "L1,L2" is an edge between nodes that are named like levels.
  const isEdge = ({ cells }: TableRecord): boolean => cells.filter(Boolean).length > 1;
  if (headerAt < 0 || records.slice(0, headerAt).some(isEdge)) return undefined;
  const header = records[headerAt];
  const levels = levelColumns(header);
  if (new Set(levels.map(({ level }) => level)).size < levels.length) {
    throw new InputError(
      'invalid_space',
      `Line ${header.line} has two columns for one level: ${quoteSome(header.cells)}. Keep one of them.`,
    );
  }
  const rows = records.slice(headerAt + 1);
  const paths = rows.map(({ cells, line }) => {
    const names = levels.map(({ column }) => cells[column] ?? '');
    const steps = names.slice(0, names.findLastIndex(Boolean) + 1);
    if (steps.length > 0 && steps.every((step) => step !== '' && !step.includes('>')))
      return steps.join(' > ');
    throw new InputError(
      'invalid_space',
      `Line ${line} has the cells ${quoteSome(cells)}. Fill in every level above the last, with no ">" in a name.`,
    );
  });
  const otherColumns = header.cells.filter(
    (name, at) => name && !levels.some(({ column }) => column === at),
  );
  return { paths, otherColumns };
}
