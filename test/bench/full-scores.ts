import { dataRows } from '../support/data';
import { labelsNpy, npy } from '../support/npy';
import { range } from '../support/random-spaces';

const ROWS = 25_000;
const CLASSES = 1000;

/** MobileNet's float32 scores on ImageNet, repeated to 25,000 rows, and their labels. */
export async function fullScoreFiles(work, part) {
  const real = await dataRows(
    `imagenet/mobilenet.${part}.scores.npy`,
    `imagenet/mobilenet.${part}.labels.npy`,
  );
  const rows = range(ROWS).map((row) => real[row % real.length]);
  const values = new Float32Array(ROWS * CLASSES);
  rows.forEach(({ scores }, row) => values.set(scores, row * CLASSES));
  return [
    work.write(`${part}.scores.npy`, npy('<f4', [ROWS, CLASSES], values)),
    work.write(`${part}.labels.npy`, labelsNpy(rows)),
  ];
}
