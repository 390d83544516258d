// Preloaded into a server. Under the mass rule, an exploration's second sample never ends.
/* eslint-disable @typescript-eslint/no-require-imports */
const { isMainThread } = require('node:worker_threads');

if (!isMainThread) {
  const path = require.resolve('../../dist/libs/evaluation/src/comparison/explore.js');
  const exploring = { ...require(path) };
  require.cache[path].exports = exploring;
  const { explore } = exploring;
  exploring.explore = (options) => {
    let samples = 0;
    return explore({
      ...options,
      onSample: (sample) => (samples++, options.onSample(sample)),
      onStage(progress) {
        options.onStage(progress);
        while (options.rule === 'mass' && samples > 0);
      },
    });
  };
}
