import { readFileSync } from 'node:fs';
import { satisfies } from 'semver';

const { engines } = JSON.parse(readFileSync('package.json', 'utf8'));

// Parquet and workbooks are read by ES modules, which Node can require from 20.19 and 22.12.
it.each([
  ['20.18.3', false],
  ['20.19.0', true],
  ['21.7.3', false],
  ['22.11.0', false],
  ['22.12.0', true],
  ['24.0.0', true],
])('admits Node %s: %s', (version, isAdmitted) => {
  expect(satisfies(version, engines.node)).toBe(isAdmitted);
});
