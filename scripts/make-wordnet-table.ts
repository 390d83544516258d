// Derives data/wordnet from Debian's wordnet-base: `npm run data`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packageFile, WORDNET_TABLE } from '@hedgeset/formats';
import { readNouns } from './wordnet-database';

const { notice, synsets } = readNouns();
const lines = synsets.map(({ offset, hypernyms, words }) =>
  [offset, hypernyms.join(' '), words.join(', ')].join('\t'),
);
const path = packageFile(...WORDNET_TABLE);
mkdirSync(dirname(path), { recursive: true });
writeFileSync(path, gzipSync(lines.join('\n'), { level: 9 }));
writeFileSync(join(dirname(path), 'NOTICE'), notice);
console.log(`Wrote ${lines.length} synsets.`);
