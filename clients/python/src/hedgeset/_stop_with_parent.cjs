/* eslint-disable @typescript-eslint/no-require-imports -- Node's --require takes CommonJS. */
/* global require, process */
// Loaded into a local service. Python holds the other end of standard input, so that closes
// however Python ends, even where a notebook kills its kernel and no Python code can run.
const { rmSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

if (isMainThread) {
  process.stdin.on('end', () => {
    const folder = process.env.HEDGESET_LOCAL_FOLDER;
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    if (!process.emit('SIGTERM', 'SIGTERM')) process.exit();
  });
  process.stdin.resume().unref();
}
