import { readFileSync } from 'node:fs';
import { readRows } from '@hedgeset/public';
import * as tables from '@hedgeset/public/internal';
import { COMPARE_OPTIONS } from '@hedgeset/evaluation';
import { READ_OPTIONS } from '@hedgeset/formats';
import { createProgram } from '../../apps/cli/src/program';
import { scratch } from '../support/binary';
import { startServer } from '../support/server';

const { epsilons: epsilon, deltas: delta, rules: rule, ...compared } = COMPARE_OPTIONS;
const USES = [
  ['calibrate', { ...tables.CALIBRATE_OPTIONS, ...READ_OPTIONS }, 'CalibrationDto'],
  ['solve', tables.SOLVE_OPTIONS, 'SolveDto'],
  ['shift estimate', { ...tables.SOURCE_OPTIONS, ...tables.ESTIMATE_OPTIONS }, 'EstimateDto'],
  ['shift intervals', { ...tables.SOURCE_OPTIONS, ...tables.INTERVALS_OPTIONS }, 'IntervalsDto'],
  ['shift simulate', { ...tables.SOURCE_OPTIONS, ...tables.SIMULATE_OPTIONS }, undefined],
  ['compare', { epsilon, delta, rule, ...compared }, undefined],
];
const commandAt = (path) =>
  path
    .split(' ')
    .reduce((parent, name) => parent.commands.find((c) => c.name() === name), createProgram());
const choicesOf = ({ type }) => (Array.isArray(type) ? type : undefined);

it.each(USES)('gives %s a documented flag for each option, and fills none in', (path, table) => {
  const reference = readFileSync('docs/reference.md', 'utf8');
  const command = commandAt(path);
  for (const [name, option] of Object.entries(table)) {
    const flag = command.options.find((flag) => flag.attributeName() === name);
    expect([name, flag?.argChoices, flag?.mandatory]).toEqual([
      name,
      choicesOf(option),
      option.isRequired ?? false,
    ]);
    expect(reference).toMatch(new RegExp(`\`${flag.long}[\` ]`));
  }
  expect(command.opts()).toEqual({ space: 'flat' });
});

it('reads lists with commas, and shows their defaults', () => {
  const command = commandAt('compare');
  command.parseOptions(['--delta', 'none, 0.1', '--rule', 'price,lac', '--no-header']);
  expect(command.opts()).toEqual({
    space: 'flat',
    delta: [null, 0.1],
    rule: ['price', 'lac'],
    header: false,
  });
  expect(command.helpInformation()).toMatch(/default:\s+0\.05,0\.1,0\.15,0\.2/);
});

it('refuses a reading option that the table does not allow', () => {
  expect(() => readRows('rows.csv', { columnOrder: 'positions' })).toThrow(
    /one of names, position/,
  );
});

it('describes and checks a field for each option', async () => {
  const work = scratch();
  const server = await startServer(['--data', work.folder]);
  try {
    const { components, paths } = await (await fetch(`${server.url}/openapi.json`)).json();
    for (const [, table, dto] of USES.filter((use) => use[2])) {
      const { properties, required = [] } = components.schemas[dto];
      for (const [name, option] of Object.entries(table)) {
        expect(properties[name].description).toContain(option.help.slice(1));
        expect([
          name,
          properties[name].enum,
          properties[name].default,
          required.includes(name),
        ]).toEqual([name, choicesOf(option), undefined, option.isRequired ?? false]);
      }
    }
    const names = Object.keys(USES[0][1]);
    const { content } = paths['/v1/models/{name}/calibrations'].post.requestBody;
    expect(Object.keys(content['multipart/form-data'].schema.properties)).toEqual(
      expect.arrayContaining(names),
    );
    for (const name of names) {
      const answer = await fetch(`${server.url}/v1/models/m/calibrations`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ rows: [], [name]: {} }),
      });
      expect(await answer.json()).toMatchObject({
        status: 400,
        code: 'invalid_request',
        detail: expect.stringContaining(`${name} must be`),
      });
    }
  } finally {
    await server.stop();
    work.remove();
  }
});
