const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');

/** On Linux, `maxRSS` starts at the size of the parent process. */
const peakKilobytes = () =>
  process.platform === 'linux'
    ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => writeSync(2, `peak-kilobytes ${peakKilobytes()}\n`));
}
