import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { Model } from '@hedgeset/core';
import { scratch } from '../support/binary';
import { jobWhen, startServer } from '../support/server';

// These files were written by released versions. They are never made again or edited.

const read = (path) => JSON.parse(readFileSync(`test/fixtures/${path}`, 'utf8'));

describe.each(readdirSync('test/fixtures').filter((name) => name.startsWith('format-')))(
  '%s',
  (format) => {
    it.each(readdirSync(`test/fixtures/${format}/models`))(
      'opens %s, with the same answers',
      async (name) => {
        const { file, rows, sets } = read(`${format}/models/${name}`);
        const model = Model.fromJSON(file);
        expect(model.guarantee).toMatchObject({
          kind: file.guarantee.kind,
          epsilon: file.guarantee.epsilon,
        });
        expect(await Promise.all(rows.map((row) => model.predict(row)))).toMatchObject(sets);
      },
    );

    it('opens the embedded database, with its versions, job, monitor and rows', async () => {
      const work = scratch();
      cpSync(`test/fixtures/${format}/database`, work.folder, { recursive: true });
      const server = await startServer(['--data', work.folder]);
      try {
        for (const { request, reply } of read(`${format}/replies.json`))
          expect((await server.call(...request)).body).toMatchObject(reply);
        const { body: job } = await server.call('POST', '/v1/models/pets/adapt?version=1', {
          epsilon: 0.3,
        });
        expect(await jobWhen(server, job.id)).toMatchObject({
          status: 'succeeded',
          result: { version: 3 },
        });
      } finally {
        await server.stop();
        work.remove();
      }
    });
  },
);
