#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BYTECODE, compileCommand } from './compiled-command';

const path = join(__dirname, BYTECODE);
compileCommand(__dirname, existsSync(path) ? readFileSync(path) : undefined).run(require);
