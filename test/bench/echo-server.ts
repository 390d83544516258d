// The service, with one more route that only echoes its body, behind the same hooks.
import 'reflect-metadata';
import { createServer } from '../../dist/apps/api/src/create-server';
import { receiveJson } from '../../dist/apps/api/src/http/json-body';
import { JobQueue } from '../../dist/apps/api/src/jobs/job-queue';
import { Settings } from '../../dist/apps/api/src/settings';
import { Database } from '../../dist/apps/api/src/storage/database';

async function main() {
  const settings = new Settings({ data: process.argv[2] }, process.env);
  const app = await createServer(settings, await Database.open(settings));
  const server = app.getHttpAdapter().getInstance();
  server.post('/echo', (request) => receiveJson(request, settings.limits));
  server.get('/memory', async () => (globalThis.gc(), process.memoryUsage()));
  await app.listen(0, '127.0.0.1');
  app.get(JobQueue).startWorking();
  console.log(`Listening on ${await app.getUrl()}`);
}

void main();
