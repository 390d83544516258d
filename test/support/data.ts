import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readRows } from '@hedgeset/public';

const FOLDER = resolve(process.env.HEDGESET_DATA ?? '../shared/data');

/** A file of real model outputs. They are not part of the repository; see docs/benchmarks.md. */
export function dataFile(name) {
  if (!existsSync(FOLDER)) throw new Error(`No data at ${FOLDER}; set HEDGESET_DATA.`);
  return join(FOLDER, name);
}

export async function collect(items, most = Infinity) {
  const list = [];
  for await (const item of items) if (list.push(item) >= most) break;
  return list;
}

export function dataRows(scores, labels, most = Infinity) {
  return collect(readRows(dataFile(scores), { labels: labels && dataFile(labels) }), most);
}

/** Numbers made of consecutive MNIST digits. */
export async function mnistNumbers(length) {
  const images = await dataRows('mnist/scores.npy', 'mnist/labels.npy');
  return Array.from({ length: Math.floor(images.length / length) }, (_, number) => {
    const parts = images.slice(number * length, (number + 1) * length);
    return {
      scores: parts.map(({ scores }) => Array.from(scores)),
      label: Number(parts.map(({ label }) => label).join('')),
    };
  });
}
