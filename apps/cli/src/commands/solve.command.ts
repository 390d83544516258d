import { solve } from '@hedgeset/public';
import { optionsOf, SOLVE_OPTIONS } from '@hedgeset/public/internal';
import type { Command } from 'commander';
import {
  addRowFlags,
  addSpaceFlag,
  removeNodesFlag,
  spaceFrom,
  type RowFlags,
  type SetFlags,
} from '../flags';
import { csvFlag, printSets } from '../print-sets';

export function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .description("print each row's best set at a threshold of your own, with no guarantee")
    .addOption(csvFlag())
    .addOption(removeNodesFlag());
  addRowFlags(addSpaceFlag(command), SOLVE_OPTIONS).action(
    async (flags: RowFlags & SetFlags & { threshold: number }) => {
      const space = await spaceFrom(flags);
      await printSets(flags, (rows, options) =>
        solve(optionsOf('solve', { ...flags, ...options, space, rows })),
      );
    },
  );
}
