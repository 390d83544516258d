const { writeSync } = process.getBuiltinModule('node:fs');

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => writeSync(2, `peak-kilobytes ${process.resourceUsage().maxRSS}\n`));
}
