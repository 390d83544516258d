import { buffer } from 'node:stream/consumers';
import { readSpace } from '@hedgeset/formats';
import { inspect, outline } from '@hedgeset/public/internal';
import { HIERARCHY_OPTIONS, READ_OPTIONS } from '@hedgeset/formats';
import { NOTATION_OPTIONS, wordsFor } from '@hedgeset/kinds';
import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import type { Command } from 'commander';
import { addOptions, addReadingFlags, classesFlag, toNumber, type RowFlags } from '../flags';
import { count } from '@hedgeset/views/format';
import { aligned, print, printJson, warn } from '../terminal';

export function addInspect(program: Command): void {
  const command = program
    .command('inspect <file>')
    .description('say how a file of scores, labels, a hierarchy or a model is read')
    .option('--space <space>', 'the space to read the rows for')
    .addOption(classesFlag());
  addReadingFlags(command, { ...LABEL_OPTIONS, ...NOTATION_OPTIONS, ...HIERARCHY_OPTIONS }).action(
    inspectFile,
  );

  addOptions(program.command('space <space>'), {
    encoding: READ_OPTIONS.encoding,
    ...HIERARCHY_OPTIONS,
  })
    .description("print a hierarchy's shape and its top levels")
    .option('--depth <levels>', 'how many levels to draw', toNumber, 4)
    .option('--breadth <children>', 'how many children of each node to draw', toNumber, 12)
    .addOption(classesFlag())
    .option('--json', 'print JSON')
    .action(showSpace);
}

async function inspectFile(
  file: string,
  flags: Omit<RowFlags, 'scores'> & { space?: string; classes?: string },
): Promise<void> {
  const space =
    (flags.space ?? flags.classes) === undefined
      ? undefined
      : await readSpace(flags.space ?? 'flat', flags);
  // The file may be tried as several things, and standard input can be read only once.
  const source =
    file === '-' ? { name: 'standard input', content: await buffer(process.stdin) } : file;
  const inspection = await inspect(source, { ...flags, space });
  warn(inspection.warnings);
  if (flags.json) return printJson(inspection);
  const { kind, notes, rows } = inspection;
  print(
    ...aligned([
      ['Read as', kind],
      ...Object.entries(notes),
      ...(rows === undefined ? [] : [['Rows', count(rows)]]),
    ]),
  );
}

async function showSpace(
  source: string,
  flags: { depth: number; breadth: number; classes?: string; json?: boolean },
): Promise<void> {
  const space = await readSpace(source, flags);
  const shape = outline(space, flags.depth, flags.breadth);
  warn(shape.warnings);
  if (flags.json) return printJson(shape);
  if (shape.nodes === undefined)
    return print(
      `${shape.summary}: ${shape.classes > 0 ? `${count(shape.classes)} ${wordsFor(space).classes ?? 'classes'}` : 'its classes come from the rows'}`,
    );
  const { classes, nodes, edges, roots, depth, nodesWithSeveralParents: several } = shape;
  const measures = Object.entries({
    Classes: classes,
    Nodes: nodes,
    Edges: edges,
    Roots: roots,
    Depth: depth,
    'Nodes with several parents': several,
  });
  const order = shape.hasColumnOrder
    ? 'given'
    : "none; it comes from the scores' header or --classes";
  print(
    ...aligned([
      ...measures.map(([name, value]) => [name, count(value!)]),
      ['Column order', order],
    ]),
    '',
    ...shape.tree,
  );
}
