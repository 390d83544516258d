import { calibrate, flat, readRows } from '@hedgeset/public';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { collect } from '../../../test/support/data';
import { labelledRows } from '../../../test/support/examples';
import { labelsNpy, npy } from '../../../test/support/npy';

const CLASSES = 37;
const random = seededRandom(0);
const rows = labelledRows(CLASSES, 400, random).map(({ scores, label }) => ({
  scores: Array.from(scores, Math.fround),
  label,
}));
const arrayOf = (Type, type) =>
  npy(type, [rows.length, CLASSES], Type.from(rows.flatMap(({ scores }) => scores)));

/** Pieces of any length and alignment, all through one buffer. */
function inPieces(bytes, longest) {
  async function* content() {
    const buffer = Buffer.alloc(longest);
    for (let start = 0; start < bytes.length;) {
      const length = bytes.copy(buffer, 0, start, start + 1 + randomIndex(longest, random));
      start += length;
      yield buffer.subarray(0, length);
    }
  }
  return { name: 'file', content: content() };
}

describe.each([
  ['<f4', Float32Array],
  ['<f8', Float64Array],
])('an array of %s', (type, Type) => {
  const file = (longest) =>
    readRows(inPieces(arrayOf(Type, type), longest), { labels: inPieces(labelsNpy(rows), 100) });

  it.each([50, 1000, 30_000])(
    'gives the same model in pieces of up to %d bytes',
    async (longest) => {
      const [read, given] = [await calibrate({ rows: file(longest) }), await calibrate({ rows })];
      expect(read.toJSON()).toEqual(given.toJSON());
    },
  );

  it('gives a caller rows that hold only their own scores', async () => {
    const read = await collect(file(30_000));
    expect(read.map(({ scores, label }) => ({ scores: [...scores], label }))).toEqual(rows);
    expect(new Set(read.map(({ scores }) => scores.buffer.byteLength))).toEqual(
      new Set([8 * CLASSES]),
    );
  });
});

it('lets a caller fill one array with each row in turn', async () => {
  function* refilled() {
    const buffer = new Float32Array(CLASSES);
    for (const { scores, label } of rows) yield { scores: (buffer.set(scores), buffer), label };
  }
  expect((await calibrate({ rows: refilled() })).toJSON()).toEqual(
    (await calibrate({ rows })).toJSON(),
  );
});

it('reads a table alike before and after its first quote, and counts its lines', async () => {
  const lines = ['id,a,b', ...Array(200).fill(' x , 0.25,0.75\n'), '"y,z",0.5,0.5'];
  const read = (last) => collect(readRows(inPieces(Buffer.from([...lines, last].join('\n')), 60)));
  const ids = (await read('x,0.25,0.75')).map(({ id, scores }) => `${id} ${scores}`);
  expect(ids).toEqual([...Array(200).fill('x 0.25,0.75'), 'y,z 0.5,0.5', 'x 0.25,0.75']);
  await expect(read('x,0.5,none')).rejects.toThrow('row 202 (line 403)');
});

describe('labels of which none is 0', () => {
  const space = flat(['a', 'b', 'c']);
  const sure = (label) => ({ scores: [0.1, 0.8, 0.1], label });

  it('are not held back to the end where the scores show that they count from 0', async () => {
    let [given, givenAtFirstResult] = [0, Infinity];
    function* counted() {
      while (given < 3000) yield (given++, sure(1));
    }
    const onProgress = () => (givenAtFirstResult = Math.min(givenAtFirstResult, given));
    await calibrate({ space, rows: counted(), onProgress });
    expect(givenAtFirstResult).toBeLessThan(1100);
  });

  it('still count from 1 where the scores agree and a late label proves it', async () => {
    const model = await calibrate({ space, rows: [...Array(3000).fill(sure(2)), sure(3)] });
    expect(model.toJSON().labelKind).toBe('position-from-1');
  });
});
