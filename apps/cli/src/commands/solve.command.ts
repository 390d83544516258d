import { solve } from '@hedgeset/core';
import type { Command } from 'commander';
import {
  addRowFlags,
  addSetFlags,
  spaceFrom,
  toNumber,
  type RowFlags,
  type SetFlags,
} from '../flags';
import { csvFlag, printSets } from '../print-sets';

export function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .description("print each row's best set at a threshold of your own, with no guarantee")
    .addOption(csvFlag())
    .requiredOption('--threshold <number>', 'the price of a class, or the mass to reach', toNumber);
  addRowFlags(addSetFlags(command)).action(
    async (flags: RowFlags & SetFlags & { threshold: number }) => {
      const space = await spaceFrom(flags);
      await printSets(flags, (rows, options) => solve({ ...flags, ...options, space, rows }));
    },
  );
}
