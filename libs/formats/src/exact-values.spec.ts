import { calibrate, flat, readRows, readSpace, years } from '@hedgeset/public';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { collect } from '../../../test/support/data';
import { npy } from '../../../test/support/npy';
import { workbook } from '../../../test/support/saved-forms';

const IDS = [2n ** 53n, 2n ** 53n + 1n, -(2n ** 63n) + 1n];
const TEXTS = IDS.map(String);
const file = (content) => ({ name: 'rows', content: Buffer.from(content) });
const read = (content, options) => collect(readRows(file(content), options));
const idsIn = async (content) => (await read(content)).map(({ id }) => id);
const scores = npy('<f8', [3, 2], new Float64Array(6).fill(0.5));
const longs = npy('<i8', [3], BigInt64Array.from(IDS));

describe('64-bit integers', () => {
  it('stay apart as ids and labels in NumPy files', async () => {
    const rows = await read(zipSync({ 'scores.npy': scores, 'ids.npy': longs, 'y.npy': longs }));
    expect(rows.map(({ id, label }) => [id, label])).toEqual(TEXTS.map((text) => [text, text]));
    expect((await read(scores, { labels: file(longs) })).map(({ label }) => label)).toEqual(TEXTS);
  });

  it('are still numbers as scores', async () => {
    const [row] = await read(npy('<i8', [1, 3], BigInt64Array.from(IDS)));
    expect([...row.scores]).toEqual(IDS.map(Number));
  });

  it('stay apart in JSON, where text is left alone', async () => {
    const text = `"id": ${IDS[1]}`;
    const lines = IDS.map(
      (id) => `{"id": ${id}, "scores": [1, 0], "text": ${JSON.stringify(text)}}\n`,
    );
    expect(await read(lines.join(''))).toMatchObject(TEXTS.map((id) => ({ id, text })));
    expect(await idsIn(`{"ids": [${IDS}], "scores": [[1, 0], [1, 0], [1, 0]]}`)).toEqual(TEXTS);
  });

  it('stay apart in a bare JSON list of labels or classes', async () => {
    const labelsIn = async (json) =>
      (await read(scores, { labels: file(json) })).map(({ label }) => label);
    expect(await labelsIn(`[${IDS}]`)).toEqual(TEXTS);
    expect(await labelsIn(`[[${IDS}], "no ${IDS[1]}", 1.0000000000000000000]`)).toEqual([
      TEXTS,
      `no ${IDS[1]}`,
      1,
    ]);
    expect(await readSpace(file(`[${IDS}]`))).toEqual(flat(TEXTS));
  });

  it('are not taken for a neighbouring class', async () => {
    const rows = Array(20).fill({ scores: [0.5, 0.5], label: TEXTS[1] });
    await expect(calibrate({ space: flat([TEXTS[0], 'b']), rows })).rejects.toThrow(TEXTS[1]);
  });
});

describe('a Parquet column', () => {
  const parquet = (element, data) =>
    parquetWriteBuffer({
      schema: [
        { name: 'root', num_children: 3 },
        { repetition_type: 'REQUIRED', ...element },
        ...['1969', '1970'].map((name) => ({ name, type: 'DOUBLE', repetition_type: 'REQUIRED' })),
      ],
      columnData: [
        { name: element.name, data },
        ...['1969', '1970'].map((name) => ({ name, data: data.map(() => 0.5) })),
      ],
    });
  const times = (name, unit, ticks) =>
    parquet(
      { name, type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit } },
      ticks,
    );

  it.each([
    ['MILLIS', '001Z', '999Z'],
    ['MICROS', '000001Z', '999999Z'],
    ['NANOS', '000000001Z', '999999999Z'],
  ])('of timestamps in %s keeps every digit', async (unit, after, before) => {
    expect(await idsIn(times('id', unit, [0n, 1n, -1n]))).toEqual([
      '1970-01-01',
      `1970-01-01T00:00:00.${after}`,
      `1969-12-31T23:59:59.${before}`,
    ]);
  });

  it('of timestamps still labels years', async () => {
    const rows = readRows(file(times('label', 'NANOS', Array(20).fill(-999_998_099n))));
    const model = await calibrate({ space: years(1969, 1970), rows, threads: 1 });
    expect((await model.evaluate(rows)).byClass.map(({ name }) => name)).toEqual(['1969']);
  });

  it('of timestamps is an id beside a list of scores', async () => {
    const columnData = [
      { name: 'id', data: [new Date(1000), new Date(2000)] },
      {
        name: 'scores',
        data: [
          [1, 0],
          [0, 1],
        ],
      },
    ];
    expect(await idsIn(parquetWriteBuffer({ columnData }))).toEqual([
      '1970-01-01T00:00:01.000Z',
      '1970-01-01T00:00:02.000Z',
    ]);
  });

  it.each([{ type: 'INT64' }, { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 }])(
    'of whole decimals in %j stays exact',
    async (storage) => {
      const element = { name: 'id', converted_type: 'DECIMAL', precision: 19, scale: 0 };
      expect(await idsIn(parquet({ ...element, ...storage }, IDS))).toEqual(TEXTS);
    },
  );
});

it('skips a chart sheet', async () => {
  const parts = unzipSync(
    await workbook([
      ['a', 'b'],
      [0.25, 0.75],
    ]),
  );
  const insert = (part, before, xml) =>
    (parts[part] = strToU8(strFromU8(parts[part]).replace(before, xml + before)));
  insert('xl/workbook.xml', '</sheets>', '<sheet name="Chart" sheetId="9" r:id="rId99"/>');
  insert(
    'xl/_rels/workbook.xml.rels',
    '</Relationships>',
    '<Relationship Id="rId99" Target="chartsheets/sheet1.xml" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/chartsheet"/>',
  );
  parts['xl/chartsheets/sheet1.xml'] = strToU8('<chartsheet/>');
  expect([...(await read(zipSync(parts)))[0].scores]).toEqual([0.25, 0.75]);
  await expect(read(zipSync(parts), { sheet: 'Chart' })).rejects.toThrow('the sheets "Sheet1"');
});

describe('JSON with a line before it', () => {
  it.each([
    ['# Scores\n```json\n{"scores": [1, 0]}\n```\n', 'a comment'],
    ['# run 3\n# seed 1\n{"scores": [1, 0]}\n', 'a comment'],
    ['// run 3\n[\n  {"scores": [1, 0]}\n]', 'a comment'],
  ])('is refused with the cause: %j', async (text, cause) => {
    await expect(read(text)).rejects.toThrow(`rows has ${cause} before its JSON`);
  });

  it('is not suspected in a table with a NumPy header', async () => {
    expect(await read('# a,b\n0.5,0.5\n0.2,0.8\n')).toHaveLength(2);
  });
});
