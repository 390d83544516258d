const shared = {
  testEnvironment: 'node',
  transform: { '\\.[jt]s$': '@swc/jest' },
  // Node can require these ES modules, and Jest cannot.
  transformIgnorePatterns: ['/node_modules/(?!hyparquet|hysnappy)'],
  moduleNameMapper: {
    '^@hedgeset/api$': '<rootDir>/apps/api/src',
    '^@hedgeset/(\\w+)/(.*)$': '<rootDir>/libs/$1/src/$2',
    '^@hedgeset/(.*)$': '<rootDir>/libs/$1/src',
  },
  // Looking up a global inside Jest's sandbox is slow enough to dominate a numeric loop.
  sandboxInjectedGlobals: [
    ...['Math', 'Number', 'Infinity', 'BigInt', 'String', 'Object', 'Array', 'Set', 'Map'],
    ...['ArrayBuffer', 'DataView', 'Float64Array', 'Float32Array', 'Int32Array', 'Uint8Array'],
  ],
};

const suite = (displayName, ...folders) => ({
  ...shared,
  displayName,
  testMatch: folders.map((folder) => `<rootDir>/${folder}/**/*.spec.ts`),
});

module.exports = {
  testTimeout: 300_000,
  maxWorkers: '100%',
  projects: [
    suite('unit', 'libs', 'apps'),
    suite('statistical', 'test/statistical'),
    suite('e2e', 'test/e2e'),
    suite('thorough', 'test/thorough'),
    suite('service', 'test/service'),
    suite('real-data', 'test/real-data'),
    suite('cluster', 'test/cluster'),
    suite('browser', 'test/browser'),
    suite('package', 'test/package'),
  ],
};
