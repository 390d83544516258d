import type { Command } from 'commander';
import { toNumber } from '../flags';
import { print } from '../terminal';

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the HTTP service')
    .option('--port <port>', 'the port; 0 takes a free one', toNumber, 8080)
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .action(async (flags: { port: number; host: string }) => {
      const { serve } = require('../service') as typeof import('../service');
      print(`Listening on ${await serve(flags)}`);
    });
}
