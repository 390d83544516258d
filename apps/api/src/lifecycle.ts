import { InputError } from '@hedgeset/errors';
import type { INestApplicationContext } from '@nestjs/common';
import { JobQueue } from './jobs/job-queue';
import { Log } from './operations/log';
import { Database } from './storage/database';
import { reasonOf } from './storage/database-down';

/** Checks the queue. With `giveUp`, which is called if the queue fails for good, also runs its jobs. */
export async function startQueue(app: INestApplicationContext, giveUp?: () => void): Promise<void> {
  const queue = app.get(JobQueue);
  const explain = (error: unknown): string =>
    `Cannot use the job queue in the database of DATABASE_URL: ${reasonOf(error)}. It needs a role with CREATE on the database, 4 connections for each worker, and no pooler such as PgBouncer in between.`;
  try {
    await queue.check();
    if (!giveUp) return;
    await queue.startWorking((error) => {
      app.get(Log).lines.fatal(explain(error));
      giveUp();
    });
  } catch (error) {
    await stop(app);
    throw new InputError('invalid_option', explain(error));
  }
}

/** Hands back the running job, answers the requests under way, stores the monitors, and only then disconnects. */
export async function stop(app: INestApplicationContext): Promise<void> {
  const database = app.get(Database);
  await app.get(JobQueue).close();
  await app.close();
  await database.destroy();
}
