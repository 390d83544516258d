import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { encode } from 'iconv-lite';
import writeWorkbook from 'write-excel-file/node';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines } from './binary';
import { labelledRows } from './examples';
import { npy } from './npy';
import { range } from './random-spaces';

export const CLASSES = ['cat', 'café', 'sea lion'];

/** Scores in 64ths, which float16, decimals and percentages all hold exactly. */
export const ROWS = labelledRows(3, 40, seededRandom(4)).map(({ scores, label }) => {
  const [a, b] = scores.map((p) => Math.floor(62 * p) + 1);
  return { scores: [a / 64, b / 64, (64 - a - b) / 64], label };
});

const name = ({ label }) => CLASSES[label];
const lines = (rows, separator = ',', end = '\n') =>
  rows.map((cells) => [cells].flat().join(separator) + end).join('');
const table = (header, cells, ...format) => lines([header, ...ROWS.map(cells)], ...format);
const plain = (row) => [...row.scores, name(row)];
const HEADER = [...CLASSES, 'label'];
const quoted = (text) => `"${text}"`;
const CSV = table(HEADER, plain);
const MATRIX = lines(ROWS.map(({ scores }) => scores));
const LABELS = lines(ROWS.map(({ label }) => label));
const flatScores = ROWS.flatMap(({ scores }) => scores);
const shape = [ROWS.length, 3];
const swapped = (values) => Buffer.from(values.buffer).swap64();
const toFloat16 = (x) =>
  x === 0
    ? 0
    : ((Math.floor(Math.log2(x)) + 15) << 10) + (x / 2 ** Math.floor(Math.log2(x)) - 1) * 1024;
const unicode = (texts) =>
  npy(
    '<U8',
    [texts.length],
    Uint32Array.from(
      texts.flatMap((text) => [...text.padEnd(8, '\0')].map((c) => c.codePointAt(0))),
    ),
  );
const SCORES_NPY = npy('<f8', shape, Float64Array.from(flatScores));
const LABELS_NPY = npy(
  '<i2',
  [ROWS.length],
  Int16Array.from(ROWS, ({ label }) => label),
);
const zip = (files, level = 6) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([file, bytes]) => [`${file}.npy`, new Uint8Array(bytes)]),
    ),
    { level },
  );
const ranked = ({ scores }) => range(3).sort((a, b) => scores[b] - scores[a]);
const top = (row) => ({
  values: ranked(row)
    .slice(0, 2)
    .map((c) => row.scores[c]),
  indices: ranked(row).slice(0, 2),
});
const pipeline = (row, names = CLASSES) =>
  ranked(row).map((c) => ({ label: names[c], score: row.scores[c] }));
const TOP_VALUES = npy(
  '<f4',
  [ROWS.length, 2],
  Float32Array.from(ROWS.flatMap((row) => top(row).values)),
);
const TOP_INDICES = npy(
  '<i4',
  [ROWS.length, 2],
  Int32Array.from(ROWS.flatMap((row) => top(row).indices)),
);
const parquet = (columns) =>
  new Uint8Array(
    parquetWriteBuffer({
      rowGroupSize: 16,
      columnData: Object.entries(columns).map(([column, data]) => ({ name: column, data })),
    }),
  );
const byClass = (pickFrom) => Object.fromEntries(CLASSES.map((id, c) => [id, pickFrom(c)]));

export const workbook = (...sheets) =>
  writeWorkbook(sheets.map((data, i) => ({ sheet: `Sheet${i + 1}`, data }))).toBuffer();

/** The same rows as different tools save them: the scores, and the options with any other files. */
export const SAVED_FORMS = {
  CSV: [CSV],
  'TSV with Windows line ends': [table(HEADER, plain, '\t', '\r\n')],
  'old Mac line ends': [table(HEADER, plain, ',', '\r')],
  'pandas, with its index': [table(['', ...HEADER], (row, i) => [i, ...plain(row)])],
  'pandas, saved twice': [table(['', 'Unnamed: 0', ...HEADER], (row, i) => [i, i, ...plain(row)])],
  'pandas, with numbered columns': [
    table(['', 0, 1, 2], (row, i) => [i, ...row.scores]),
    { labels: table(['', 0], (row, i) => [i, row.label]) },
  ],
  'pandas, numbered and without an index': [`0,1,2\n${MATRIX}`, { labels: `label\n${LABELS}` }],
  'numpy.savetxt': [
    lines(
      ROWS.map(({ scores }) => scores.map((p) => p.toExponential(18))),
      ' ',
    ),
    { labels: lines(ROWS.map(({ label }) => label.toExponential(18))) },
  ],
  'numpy.savetxt with a header': [
    `# cat café sea_lion\n${MATRIX.replaceAll(',', ' ')}`,
    { labels: LABELS },
  ],
  'R write.csv': [
    table(['', 'cat', 'café', 'sea.lion', 'label'].map(quoted), (row, i) => [
      quoted(i + 1),
      ...row.scores,
      quoted(name(row)),
    ]),
  ],
  'R write.table': [
    table(HEADER.map(quoted), (row, i) => [quoted(i + 1), ...row.scores, quoted(name(row))], ' '),
  ],
  'R with V1 to V3': [
    `"V1","V2","V3"\n${MATRIX}`,
    { labels: lines(ROWS.map(({ label }) => label + 1)) },
  ],
  'a byte-order mark': [`\uFEFF${CSV}`],
  'UTF-16': [encode(CSV, 'utf-16le', { addBOM: true })],
  'big-endian UTF-16 without a mark': [encode(CSV, 'utf-16be')],
  'a legacy code page': [encode(CSV, 'windows-1252'), { encoding: 'windows-1252' }],
  'semicolons and decimal commas': [table(HEADER, plain, ';').replaceAll('.', ',')],
  'decimal commas without a header': [
    MATRIX.replaceAll(',', ';').replaceAll('.', ','),
    { labels: LABELS },
  ],
  "Excel's sep= line": [`sep=|\n${table(HEADER, plain, '|')}`],
  percentages: [table(HEADER, (row) => [...row.scores.map((p) => `${100 * p}%`), name(row)])],
  'percentages without the sign': [
    table(HEADER, (row) => [...row.scores.map((p) => 100 * p), name(row)]),
  ],
  'title and blank rows': [`Run 7,,,\n\n,,,\n${CSV.replaceAll('\n', '\n\n')},,,\n`],
  'padded and recased headers': [
    table([' CAT ', 'Café', ' Sea Lion', 'Label '], (row) => plain(row).map((cell) => ` ${cell} `)),
  ],
  'columns in another order': [table(HEADER.toReversed(), (row) => plain(row).reverse())],
  'id and extra columns': [
    table(['id', 'text', 'loss', ...HEADER, 'predicted'], (row, i) => [
      `r${i}`,
      '"a; b, ""c""\nd"',
      0.25,
      ...plain(row),
      'cat',
    ]),
  ],
  'prob_cat headers': [table([...CLASSES.map((id) => `prob_${id}`), 'y_true'], plain)],
  'labels such as 2.0': [table(HEADER, (row) => [...row.scores, `${row.label}.0`])],
  'one-hot labels': [
    MATRIX,
    { labels: lines(ROWS.map(({ label }) => range(3).map((c) => Number(c === label)))) },
  ],
  'named one-hot labels': [
    MATRIX,
    {
      labels: table(CLASSES.toReversed(), ({ label }) =>
        [2, 1, 0].map((c) => (c === label ? 'True' : 'False')),
      ),
    },
  ],
  'labels with spaces, one a line': [MATRIX, { labels: lines(ROWS.map(name)) }],
  gzip: [gzipSync(CSV)],
  '.xlsx': [workbook([['Run 7'], [], HEADER, ...ROWS.map(plain)])],
  'a named sheet': [workbook([['notes']], [HEADER, ...ROWS.map(plain)]), { sheet: 'Sheet2' }],
  Parquet: [
    parquet({
      ...byClass((c) => ROWS.map(({ scores }) => scores[c])),
      label: ROWS.map(({ label }) => BigInt(label)),
      __index_level_0__: range(40),
    }),
  ],
  'Parquet with lists': [
    parquet({ scores: ROWS.map(({ scores }) => scores), label: ROWS.map(name) }),
  ],
  float16: [npy('<f2', shape, Uint16Array.from(flatScores, toFloat16)), { labels: LABELS_NPY }],
  'float32, with text labels': [
    npy('<f4', shape, Float32Array.from(flatScores)),
    { labels: unicode(ROWS.map(name)) },
  ],
  'big-endian': [
    npy('>f8', shape, swapped(Float64Array.from(flatScores))),
    {
      labels: npy('>u8', [40, 1], swapped(BigUint64Array.from(ROWS, ({ label }) => BigInt(label)))),
    },
  ],
  'Fortran order': [
    npy(
      '<f8',
      shape,
      Float64Array.from(range(3).flatMap((c) => ROWS.map(({ scores }) => scores[c]))),
      true,
    ),
    { labels: LABELS_NPY },
  ],
  '.npz': [zip({ probs: SCORES_NPY, y_true: LABELS_NPY })],
  '.npz without names': [zip({ arr_0: LABELS_NPY, arr_1: SCORES_NPY }, 0)],
  '.npz with its classes': [
    zip({
      classes: unicode(CLASSES.toReversed()),
      scores: npy(
        '<f8',
        shape,
        Float64Array.from(ROWS.flatMap(({ scores }) => scores.toReversed())),
      ),
      labels: unicode(ROWS.map(name)),
    }),
  ],
  'a named array': [
    zip({ logits: SCORES_NPY, probs: SCORES_NPY, labels: LABELS_NPY }),
    { array: 'probs' },
  ],
  'top-k in an .npz': [zip({ values: TOP_VALUES, indices: TOP_INDICES, labels: LABELS_NPY })],
  'top-k in two files': [TOP_VALUES, { indices: TOP_INDICES, labels: LABELS }],
  'top-k in JSON Lines': [jsonLines(ROWS.map((row) => ({ ...top(row), label: row.label })))],
  'a JSON list of rows': [JSON.stringify(ROWS, null, 2)],
  'a JSON matrix': [
    JSON.stringify(ROWS.map(({ scores }) => scores)),
    { labels: JSON.stringify(ROWS.map(name)) },
  ],
  'JSON arrays side by side': [
    JSON.stringify({ scores: ROWS.map(({ scores }) => scores), labels: ROWS.map(name) }),
  ],
  'JSON Lines of bare lists': [jsonLines(ROWS.map(({ scores }) => scores)), { labels: LABELS }],
  "pandas' JSON records": [
    jsonLines(ROWS.map((row) => ({ ...byClass((c) => row.scores[c]), label: name(row) }))),
  ],
  "pandas' default JSON": [
    JSON.stringify({
      ...byClass((c) => ({ ...ROWS.map(({ scores }) => scores[c]) })),
      label: { ...ROWS.map(name) },
    }),
  ],
  'a Hugging Face pipeline': [JSON.stringify(ROWS.map((row) => pipeline(row))), { labels: LABELS }],
  'a pipeline with LABEL_0, a line each': [
    jsonLines(ROWS.map((row) => pipeline(row, ['LABEL_0', 'LABEL_1', 'LABEL_2']))),
    { labels: LABELS },
  ],
  'a zero-shot pipeline': [
    jsonLines(
      ROWS.map((row) => ({
        sequence: 'text',
        labels: pipeline(row).map(({ label }) => label),
        scores: pipeline(row).map(({ score }) => score),
        label: name(row),
      })),
    ),
  ],
};

export const bytesOf = async (content, file = 'file') => ({
  name: file,
  content: Buffer.from(await content),
});

export async function optionsOf({ labels, indices, ...rest } = {}) {
  return {
    ...rest,
    labels: labels && (await bytesOf(labels, 'labels')),
    indices: indices && (await bytesOf(indices, 'indices')),
  };
}
