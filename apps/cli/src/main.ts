#!/usr/bin/env node
import { InputError } from '@hedgeset/errors';
import { visible } from '@hedgeset/views/visible';
import { CommanderError } from 'commander';
import { createProgram } from './program';
import { insistOnWholeWrites } from './standard-streams';

const BAD_INPUT = 2;
const FAILURE = 1;

insistOnWholeWrites(process.stdout);
insistOnWholeWrites(process.stderr);
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` that has seen enough is not a failure.
  if (error.code === 'EPIPE') process.exit(0);
  process.stderr.write(`error: The output is incomplete (${error.message}).\n`);
  process.exit(FAILURE);
});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
      return;
    }
    const message = error instanceof Error ? error.message : String(error);
    process.stderr.write(`error: ${visible(message)}\n`);
    if (process.env.HEDGESET_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? BAD_INPUT : FAILURE;
  });
