import 'reflect-metadata';
import { InputError } from '@hedgeset/errors';
import { removeAbandonedFolders } from '@hedgeset/formats';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module';
import { createServer } from './create-server';
import { startQueue, stop } from './lifecycle';
import { Log } from './operations/log';
import { Settings, type ServeFlags } from './settings';
import { Database } from './storage/database';

export type { ListedModel } from './explorer/explorer.service';
export type { JobView } from './storage/jobs.repository';
export type { VersionView } from './storage/models.repository';
export type { ServeFlags };

const DRAIN_MILLISECONDS = 25_000;
const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Starts the service and returns its address. With PostgreSQL, jobs are left to workers. */
export async function serve(flags: ServeFlags): Promise<string> {
  const settings = new Settings(flags, process.env);
  await prepare();
  const database = await Database.open(settings);
  const app = await createServer(settings, database);
  await startQueue(app);
  await app.listen(settings.port, settings.host).catch(async (error: Error) => {
    await stop(app);
    throw new InputError(
      'invalid_option',
      `Cannot listen on ${settings.host}:${settings.port} (${error.message}). Give another --port or --host.`,
    );
  });
  if (settings.databaseUrl === undefined) await runJobs(app);
  drainOnSignal(app);
  return app.getUrl();
}

/** Runs a cluster's jobs. */
export async function work(): Promise<void> {
  const settings = new Settings({}, process.env);
  if (settings.databaseUrl === undefined) {
    throw new InputError(
      'invalid_option',
      'A worker needs DATABASE_URL. Without one, hedgeset serve runs its own jobs.',
    );
  }
  await prepare();
  const app = await NestFactory.createApplicationContext(
    AppModule.forWorker(settings, await Database.open(settings)),
    { logger: false },
  );
  await runJobs(app);
  drainOnSignal(app);
}

const exitAtOnce = (): never => process.exit(0);

async function prepare(): Promise<void> {
  // Process 1 ignores a signal that it has no handler for.
  for (const signal of SIGNALS) process.on(signal, exitAtOnce);
  await removeAbandonedFolders();
}

function runJobs(app: INestApplicationContext): Promise<void> {
  return startQueue(app, () => {
    process.exitCode = 1;
    drain(app);
  });
}

let isDraining = false;

function drain(app: INestApplicationContext): void {
  if (isDraining) return;
  isDraining = true;
  const fail = (error: unknown): never => {
    app.get(Log).failure('could not drain', error);
    process.exit(1);
  };
  setTimeout(fail, DRAIN_MILLISECONDS, `Not done after ${DRAIN_MILLISECONDS} ms.`).unref();
  stop(app).catch(fail);
}

function drainOnSignal(app: INestApplicationContext): void {
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      app.get(Log).lines.info({ signal }, 'draining');
      drain(app);
    });
    process.off(signal, exitAtOnce);
  }
}
