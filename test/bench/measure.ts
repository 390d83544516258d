import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { BINARY } from '../support/binary';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function secondsOnce(action) {
  const start = performance.now();
  action();
  return (performance.now() - start) / 1000;
}

export async function secondsAwaiting(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** Repeats a quick action until the clock can be trusted. */
export function secondsEach(action) {
  for (let repeats = 1; ; repeats *= 4) {
    const seconds = secondsOnce(() => {
      for (let i = 0; i < repeats; i++) action();
    });
    if (seconds > 0.01) return seconds / repeats;
  }
}

/** The wall time and peak memory of the built command, threads included. */
export function measureCommand(args, env = process.env) {
  let result;
  const seconds = secondsOnce(() => {
    const probe = resolve('test/bench/report-memory.js');
    result = spawnSync(process.execPath, ['--require', probe, BINARY, ...args], {
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      env,
    });
  });
  if (result.status !== 0) throw new Error(result.stderr);
  return {
    seconds,
    megabytes: Number(/peak-kilobytes (\d+)/.exec(result.stderr)[1]) / 1024,
    stdout: result.stdout,
  };
}

export function duration(seconds) {
  const [scale, unit] = seconds >= 1 ? [1, 's'] : seconds >= 1e-3 ? [1e3, 'ms'] : [1e6, 'µs'];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}

export const times = (ratio) => `${Number(ratio.toPrecision(3)).toLocaleString('en')}×`;

export function tableRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function tableHead(...cells) {
  console.log();
  tableRow(...cells);
  tableRow(...cells.map(() => '---'));
}

/** Prints a target's result, and makes the run fail if it is missed. */
export function check(description, isMet) {
  console.log(`${isMet ? 'met' : 'MISSED'}: ${description}`);
  if (!isMet) process.exitCode = 1;
}

export const checkFigure = (target, isMet, figure) => check(`${target} (${figure})`, isMet);
