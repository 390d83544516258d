import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BINARY, scratch } from '../support/binary';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');
const linksIn = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(
    ([, path, anchor]) => ({
      file: path ? join(dirname(page), path) : page,
      anchor,
    }),
  );

/** As GitHub makes them from headings. */
const anchorsIn = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

it.each(PAGES)('links from %s only to files and headings that exist', (page) => {
  const broken = linksIn(page).filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

it('links from the README to every page', () => {
  const linked = linksIn('README.md').map(({ file }) => file);
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});

it("prints the README's answers with the README's commands", () => {
  const readme = readFileSync('README.md', 'utf8');
  const answers = [...readme.matchAll(/^\| \[.*\| `([^`]+)` +\|$/gm)].map(([, answer]) => answer);
  const [, commands] = /^```sh\n(hedgeset [^]*?)^```/m.exec(readme);
  const work = scratch();
  try {
    const output = execFileSync(
      'bash',
      ['-ec', `hedgeset() { "$NODE" "$CLI" "$@"; }\n${commands}`],
      {
        cwd: work.folder,
        encoding: 'utf8',
        env: { ...process.env, NODE: process.execPath, CLI: BINARY },
      },
    );
    expect(answers).toHaveLength(3);
    for (const answer of answers) expect(output).toContain(`: ${answer}\n`);
  } finally {
    work.remove();
  }
});
