import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

async function main() {
  const all = readdirSync('test/bench').flatMap(
    (file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? [],
  );
  const names = process.argv.length > 2 ? process.argv.slice(2) : all;
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
  for (const name of names) {
    if (!all.includes(name))
      throw new Error(`There is no benchmark "${name}"; choose from ${all.join(', ')}.`);
    console.log(`\n## ${name}`);
    await (await import(`./${name}.bench.ts`)).run();
  }
}

void main();
