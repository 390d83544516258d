import 'reflect-metadata';
import { InputError } from '@hedgeset/errors';
import { removeAbandonedFolders } from '@hedgeset/formats';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module';
import { createServer } from './create-server';
import { JobQueue } from './jobs/job-queue';
import { Log } from './operations/log';
import { Settings, type ServeFlags } from './settings';
import { Database } from './storage/database';

export type { JobView } from './storage/jobs.repository';
export type { VersionView } from './storage/models.repository';
export type { ServeFlags };

const DRAIN_MILLISECONDS = 25_000;

/** Starts the service and returns its address. With PostgreSQL, jobs are left to workers. */
export async function serve(flags: ServeFlags): Promise<string> {
  const settings = new Settings(flags, process.env);
  await removeAbandonedFolders();
  const database = await Database.open(settings);
  const app = await createServer(settings, database);
  await app.listen(settings.port, settings.host).catch(async (error: Error) => {
    await stop(app);
    throw new InputError(
      'invalid_option',
      `Cannot listen on ${settings.host}:${settings.port} (${error.message}). Give another --port or --host.`,
    );
  });
  if (settings.databaseUrl === undefined) app.get(JobQueue).startWorking();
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
  await removeAbandonedFolders();
  const app = await NestFactory.createApplicationContext(
    AppModule.forWorker(settings, await Database.open(settings)),
    { logger: false },
  );
  app.get(JobQueue).startWorking();
  drainOnSignal(app);
}

/** Hands back the running job, answers the requests under way, stores the monitors, and only then disconnects. */
async function stop(app: INestApplicationContext): Promise<void> {
  const database = app.get(Database);
  await app.get(JobQueue).close();
  await app.close();
  await database.destroy();
}

function drainOnSignal(app: INestApplicationContext): void {
  const log = app.get(Log);
  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGTERM', 'SIGINT']) {
    process.once(signal, () => {
      log.lines.info({ signal }, 'draining');
      setTimeout(() => process.exit(1), DRAIN_MILLISECONDS).unref();
      stopping ??= stop(app).catch((error: unknown) => {
        log.failure('could not drain', error);
        process.exit(1);
      });
    });
  }
}
