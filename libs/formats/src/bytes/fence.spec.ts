import { collect } from '@hedgeset/pipeline';
import { readRows, readSpace } from '..';
import { readJson } from '../json/parse-json';

const whole = (text, encoding?) => ({ name: 'file', content: Buffer.from(text, encoding) });
const byteByByte = (text) => ({
  name: 'file',
  content: (async function* () {
    for (const byte of Buffer.from(text)) yield Uint8Array.of(byte);
  })(),
});
const rowsIn = async (source, options?) =>
  (await collect(readRows(source, options))).map(({ scores, label }) => [
    Array.from(scores as number[]),
    label,
  ]);
const FENCES = [
  (text) => whole(`\`\`\`text\n${text}\n\`\`\`\n`),
  (text) => whole(`\uFEFF\r\n~~~\r\n${text.replaceAll('\n', '\r\n')}\r\n~~~`, 'utf16le'),
  (text) => byteByByte(`\`\`\`\` csv\n${text}\n\`\`\`\`  \n\n`),
  (text) => whole(`\`\`\`\n${text}`),
];

it.each([
  ['a table', 'a,b\n0.2,0.8\n0.6,0.4', rowsIn],
  ['a table without a header', '0.2,0.8\n0.6,0.4', rowsIn],
  ['JSON Lines', '{"scores": [1, 0]}\n{"scores": [0, 1]}', rowsIn],
  ['a JSON list', '[\n[1, 0],\n[0, 1]\n]', rowsIn],
  ['a JSON file', '{"a": 1}', readJson],
  ['labels', '1\n0', (labels) => rowsIn(whole('0.2,0.8\n0.6,0.4'), { labels })],
  ['a class list', 'dog\ncat', (classes) => readSpace(whole('pet > cat\npet > dog'), { classes })],
  ['paths', 'pet > cat\npet > dog', readSpace],
  ['levels', 'l1,l2\npet,cat\npet,dog', readSpace],
])('reads %s in a Markdown fence as without it', async (_, text, read: (source) => unknown) => {
  const plain = await read(whole(text));
  for (const fenced of FENCES) expect(await read(fenced(text))).toEqual(plain);
});

it('counts the fence as a line in messages', async () => {
  await expect(rowsIn(whole('```\na,b\n0.2,0.8\n0.6\n```'))).rejects.toThrow('line 4');
});

it('refuses text after the fence', async () => {
  await expect(rowsIn(whole('```\n0.2,0.8\n```\nHope this helps'))).rejects.toThrow(
    'goes on after its Markdown fence closes, with "Hope this helps"',
  );
});

it('gives rows before a fenced file ends', async () => {
  async function* endless() {
    yield Buffer.from('```jsonl\n');
    for (;;) yield Buffer.from('{"scores": [1, 0]}\n'.repeat(100));
  }
  const rows = readRows({ name: 'file', content: endless() })[Symbol.asyncIterator]();
  expect((await rows.next()).value.scores).toEqual([1, 0]);
  await rows.return();
});
