import type { Command } from 'commander';
import type { ServeFlags } from '@hedgeset/api';
import { toNumber } from '../flags';
import { print } from '../terminal';

type Service = typeof import('@hedgeset/api');

/** On first use, so that no other command pays for loading NestJS. */
const service = (): Service => require('@hedgeset/api') as Service;

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the HTTP service and the explorer')
    .option('--port <port>', 'the port; 0 takes a free one (default: 8080)', toNumber)
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .option(
      '--data <folder>',
      'where the embedded database is kept, without DATABASE_URL (default: hedgeset-data)',
    )
    .option(
      '--allow-public-without-keys',
      'listen beyond this machine although HEDGESET_API_KEYS is not set',
    )
    .action(async (flags: ServeFlags) => print(`Listening on ${await service().serve(flags)}`));
  program
    .command('worker')
    .description("run a cluster's calibration jobs; needs DATABASE_URL")
    .action(async () => {
      await service().work();
      print('Waiting for jobs');
    });
}
