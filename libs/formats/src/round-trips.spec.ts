import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { numberIn } from '@hedgeset/rows';
import { collect } from '../../../test/support/data';
import { bytesOf } from '../../../test/support/saved-forms';
import { npyBytes, readRows, readSpace } from '.';
import { ByteStream } from './bytes/byte-stream';
import { readJsonValues } from './json/json-values';

const holds = (arbitraries, check) =>
  fc.assert(fc.asyncProperty(...arbitraries, check), { seed: 1, numRuns: 200 });
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
const matrix = (cell) =>
  fc
    .integer({ min: 2, max: 6 })
    .chain((width) =>
      fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1 }),
    );
const scoresIn = async (content, options) =>
  (await collect(readRows(await bytesOf(content), options))).map(({ scores }) => [...scores]);

it('reads back any number, with a point or a comma', () =>
  holds([finite], async (x) =>
    expect([numberIn(String(x)), numberIn(x.toExponential().replace('.', ','))]).toEqual([x, x]),
  ));

it('reads back any .npy matrix', () =>
  holds([matrix(finite)], async (rows) =>
    expect(
      await scoresIn(Buffer.concat([...npyBytes(rows.map((row) => Float64Array.from(row)))])),
    ).toEqual(rows),
  ));

it('reads back any matrix, whatever its separator and line ends', () =>
  holds(
    [matrix(finite), fc.constantFrom(',', ';', '\t', ' ', '|'), fc.constantFrom('\n', '\r\n')],
    async (rows, separator, end) => {
      // Two cells such as "0,5" on every line are one number with a decimal comma.
      fc.pre(rows[0].length > 2 || rows[0][0] !== 0);
      expect(
        await scoresIn(rows.map((row) => row.join(separator)).join(end), { header: false }),
      ).toEqual(rows);
    },
  ));

it('reads back any text in a table', () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'ab é語,;\t"\'\n#|'), minLength: 1 })
    .map((s) => `x${s}x`);
  return holds(
    [fc.array(text, { minLength: 1 }), fc.constantFrom(',', ';', '\t')],
    async (labels, delimiter) => {
      const file = stringify(
        [['yes', 'no', 'label'], ...labels.map((label) => [0.25, 0.75, label])],
        { delimiter },
      );
      expect((await collect(readRows(await bytesOf(file)))).map(({ label }) => label)).toEqual(
        labels,
      );
    },
  );
});

it('splits any JSON list into its elements', () =>
  holds([fc.array(fc.jsonValue()), fc.constantFrom(0, 2)], async (values, indent) => {
    const text = JSON.stringify(values, null, indent);
    const read = await collect(readJsonValues(new ByteStream('file', [Buffer.from(text)]), {}));
    expect(read.map(({ value }) => value)).toEqual(JSON.parse(text));
  }));

it('reads back any tree from each hierarchy format', () => {
  const tree = fc
    .array(fc.nat(), { minLength: 1, maxLength: 15 })
    .map((draws) => draws.map((draw, i) => [`é ${draw % (i + 1)}`, `é ${i + 1}`]));
  return holds([tree], async (edges) => {
    const below = (node) => edges.filter(([parent]) => parent === node).map(([, child]) => child);
    const pathTo = (node) =>
      node === 'é 0' ? node : `${pathTo(edges.find(([, child]) => child === node)[0])} > ${node}`;
    const nested = (name) => ({ name, children: below(name).map(nested) });
    for (const text of [
      stringify([['parent', 'child'], ...edges]),
      edges.map(([, child]) => pathTo(child)).join('\n'),
      edges.map(([parent, child]) => `[Term]\nid: ${child}\nis_a: ${parent}`).join('\n'),
      JSON.stringify(nested('é 0')),
      JSON.stringify(Object.fromEntries(edges.map(([parent]) => [parent, below(parent)]))),
    ]) {
      expect((await readSpace(await bytesOf(text))).edges.toSorted()).toEqual(edges.toSorted());
    }
  });
});
