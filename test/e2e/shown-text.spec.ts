import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { BINARY, jsonLines, parseLines, scratch } from '../support/binary';

const NAME = 'cat\u001b[2J\u009b\u007f\u202e\u2067\r!';
const SHOWN = 'cat\\u001b[2J\\u009b\\u007f\\u202e\\u2067';
const work = scratch();
const DATA = '--model model.json --scores rows.jsonl';
afterAll(work.remove);

beforeAll(() => {
  const row = { id: NAME, scores: { [NAME]: 0.9, dog: 0.1 }, label: NAME };
  work.write('rows.jsonl', jsonLines(Array(30).fill(row)));
  work.write('space.json', {
    leaves: [NAME, 'dog'],
    edges: [
      ['pet', NAME],
      ['pet', 'dog'],
    ],
  });
  work.json('calibrate --space space.json --scores rows.jsonl --out model.json');
});

/** util-linux's `script` gives the command a terminal. */
const inTerminal = (args) =>
  execFileSync('script', ['-qec', `"${process.execPath}" "${BINARY}" ${args}`, '/dev/null'], {
    cwd: work.folder,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });

(process.platform === 'linux' ? it : it.skip).each([
  `predict ${DATA}`,
  `predict ${DATA} --csv`,
  `predict ${DATA} --json`,
  `evaluate ${DATA} --json`,
  `evaluate ${DATA} --report -`,
  'space space.json',
  'calibrate --space space.json --scores rows.jsonl --out -',
])('%s cannot steer a terminal', (args) => {
  const output = inTerminal(args);
  expect(output).toContain(SHOWN);
  expect(output.replace(/\r*\n/g, '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
});

it('keeps stored and piped values exact', () => {
  expect(work.run(`predict ${DATA} --csv`).stdout).toContain(`"${NAME}","${NAME}`);
  expect(parseLines(work.run(`predict ${DATA} --json`).stdout)[0].id).toBe(NAME);
  expect(readFileSync(work.path('model.json'), 'utf8')).toContain(JSON.stringify(NAME));
});

it('shows escapes in a saved report', () => {
  work.json(`evaluate ${DATA} --report report.html`);
  const html = readFileSync(work.path('report.html'), 'utf8');
  expect(html).toContain(SHOWN);
  expect(html).not.toMatch(/\p{Bidi_Control}/u);
});
