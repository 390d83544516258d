import { PREDICT_OPTIONS } from '@hedgeset/public/internal';
import type { Command } from 'commander';
import { addModelFlags, modelFrom, type ModelFlags } from '../flags';
import { csvFlag, printSets } from '../print-sets';

export function addPredict(program: Command): void {
  const command = program
    .command('predict')
    .description("print each row's set")
    .addOption(csvFlag());
  addModelFlags(command, PREDICT_OPTIONS).action(async (flags: ModelFlags) => {
    const model = await modelFrom(flags);
    const { keepGoing = false, detail } = flags;
    await printSets(flags, (rows, options) =>
      model.predictAll(rows, { ...options, keepGoing, detail }),
    );
  });
}
