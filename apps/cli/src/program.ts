import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '@hedgeset/formats';
import { visibleLines } from '@hedgeset/views/visible';
import { addCalibrate } from './commands/calibrate.command';
import { addCompare } from './commands/compare.command';
import { addDemo } from './commands/demo.command';
import { addEvaluate } from './commands/evaluate.command';
import { addInspect } from './commands/inspect.command';
import { addPredict } from './commands/predict.command';
import { addServe } from './commands/serve.command';
import { addShift } from './commands/shift.command';
import { addSolve } from './commands/solve.command';

export function createProgram(): Command {
  const { description, version } = JSON.parse(
    readFileSync(packageFile('package.json'), 'utf8'),
  ) as {
    description: string;
    version: string;
  };
  const program = new Command('hedgeset')
    .description(description)
    .version(version)
    .configureOutput({ outputError: (text, write) => write(visibleLines(text)) })
    .exitOverride();
  for (const add of [
    addDemo,
    addCalibrate,
    addPredict,
    addEvaluate,
    addCompare,
    addSolve,
    addShift,
    addInspect,
    addServe,
  ])
    add(program);
  return program;
}
