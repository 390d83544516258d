import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const BINARY = resolve('dist/hedgeset.js');

/** Runs the built command. A string is split on spaces. A loaded machine can make any run slow, so such `notices` are kept apart. */
export function hedgeset(args, options = {}) {
  const list = typeof args === 'string' ? args.split(/\s+/) : args;
  const result = spawnSync(process.execPath, [BINARY, ...list], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    ...options,
  });
  if (typeof result.stderr !== 'string') return { ...result, notices: [] };
  const notice = /^slow: .*\n/gm;
  return {
    ...result,
    stderr: result.stderr.replace(notice, ''),
    notices: result.stderr.match(notice) ?? [],
  };
}

export const parseLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export const jsonLines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');

/** A temporary folder to write files and run the command in. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'hedgeset-test-'));
  const run = (args, options) => hedgeset(args, { cwd: folder, ...options });
  const jsonRows = (args, options) => {
    const { status, stdout, stderr } = run(`${args} --json`, options);
    if (status !== 0) throw new Error(`hedgeset ${args} exited with ${status}: ${stderr}`);
    return parseLines(stdout);
  };
  return {
    folder,
    run,
    jsonRows,
    json: (args, options) => jsonRows(args, options)[0],
    path: (name) => join(folder, name),
    write(name, content) {
      const isRaw = typeof content === 'string' || ArrayBuffer.isView(content);
      writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
      return join(folder, name);
    },
    remove: () => rmSync(folder, { recursive: true }),
  };
}
