import { hierarchy } from '@hedgeset/dag';
import { InputError, isRecord, locate } from '@hedgeset/errors';
import { kindOf, namedSpace, spaceFromJSON, type Space } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { ByteStream } from './bytes/byte-stream';
import { nameOfSource, type Source } from './bytes/source';
import { readWholeText } from './bytes/text';
import { classesInJson } from './hierarchies/class-json';
import {
  classesInTable,
  flatSpaceOf,
  inOrderOf,
  isPythonDict,
  readClassList,
} from './hierarchies/class-list';
import { SYNSET, type ClassList } from './hierarchies/class-table';
import { classesInLines, classesInNotation, linesOf } from './hierarchies/class-text';
import { HIERARCHY_OPTIONS, type HierarchyOptions } from './hierarchies/hierarchy-options';
import { hierarchyInJson, nestingInJson } from './hierarchies/json-hierarchy';
import { fromCodedClasses } from './hierarchies/node-list';
import type { Reading } from './hierarchies/reading';
import { edgesInTable, hierarchyInTable } from './hierarchies/table-hierarchy';
import { hierarchyInText } from './hierarchies/text-hierarchy';
import { wordnet } from './hierarchies/wordnet';
import { yamlAsJson } from './hierarchies/yaml';
import { parseJsonOfNames } from './json/parse-json';
import { readContents } from './read-contents';
import type { ReadOptions } from './read-options';
import { delimitedRecords, type TableRecord } from './tables/delimited-text';

export interface SpaceOptions extends Pick<ReadOptions, 'encoding'>, HierarchyOptions {
  /** @internal */
  readonly onNote?: ReadOptions['onNote'];
  /** A list of the classes in the order of the score columns, for a space that has no such order. */
  readonly classes?: Source;
}

/** Anything that `--space` takes: a named space, "wordnet:CLASSES", "flat:CLASSES" or a hierarchy file. */
export async function readSpace(source: Source, options: SpaceOptions = {}): Promise<Space> {
  const [, kind, list] = (typeof source === 'string' && /^(wordnet|flat):(.+)$/.exec(source)) || [];
  if (kind === undefined)
    return orderedBy(
      (typeof source === 'string' && namedSpace(source)) || (await readSpaceFile(source, options)),
      options,
    );
  const classes = await readClassList(list, options);
  return orderedBy(
    from(list, () => (kind === 'wordnet' ? wordnet(classes.names) : flatSpaceOf(classes))),
    options,
  );
}

/** Gives a space the column order of `options.classes`, if that is given. */
export async function orderedBy(space: Space, options: SpaceOptions): Promise<Space> {
  if (options.classes === undefined) return space;
  const classes = await readClassList(options.classes, options);
  const { order } = kindOf(space);
  if (order) return from(options.classes, () => inOrderOf(classes, order));
  throw new InputError(
    'invalid_option',
    `A ${space.kind} space has its own order; leave out --classes.`,
  );
}

function from<Made>(source: Source, make: () => Made): Made {
  try {
    return make();
  } catch (error) {
    throw locate(error, nameOfSource(source));
  }
}

async function readSpaceFile(source: Source, options: SpaceOptions): Promise<Space> {
  const { encoding, onNote } = options;
  const fields = settingsOf(HIERARCHY_OPTIONS, options);
  const isCalledHierarchy = Object.values(fields).some(Boolean);
  const made = (kind: string, make: () => Space): Space => (
    onNote?.('Holds', kind),
    from(source, make)
  );
  function listed(read: () => ClassList | undefined): Space | undefined {
    const list = isCalledHierarchy ? undefined : from(source, read);
    // A tab is left in a name where the rows of a table differ in length.
    if (list === undefined || list.names.some((name) => name.includes('\t'))) return undefined;
    const coded = recognised(() => fromCodedClasses(list));
    if (coded) return coded;
    if (list.unread?.length) onNote?.('Not read', list.unread.join(', '));
    return list.names.every((id) => SYNSET.test(id))
      ? made('WordNet ids in column order', () => wordnet(list.names))
      : made('classes in column order', () => flatSpaceOf(list));
  }
  const unsupported = (): never => {
    throw new InputError(
      'invalid_space',
      `${nameOfSource(source)} is not a hierarchy. Give JSON, YAML, OBO, a table of parents and children, or one path a line. For a list of classes, write flat: before the file's name.`,
    );
  };
  function recognised(read: () => Reading | undefined): Space | undefined {
    const reading = from(source, read);
    if (reading?.unread?.length) onNote?.('Not read', reading.unread.join(', '));
    return reading && made(reading.form, () => hierarchy(reading.definition));
  }
  async function* table(records: AsyncIterable<TableRecord>): AsyncGenerator<Space> {
    const all: TableRecord[] = [];
    for await (const record of records) all.push(record);
    if (all.every(({ cells }) => cells.findLastIndex(Boolean) === 0)) {
      const lines = all.map(({ cells }) => cells[0]);
      yield fromText(lines.join('\n')) ?? unsupported();
    } else
      yield (
        listed(() =>
          classesInTable(
            all.map(({ cells }) => cells),
            'guessed',
          ),
        ) ??
        recognised(() => hierarchyInTable(all, fields)) ??
        recognised(() => edgesInTable(all, fields))!
      );
  }
  function fromText(text: string): Space | undefined {
    const entries = linesOf(text).filter((line) => !line.startsWith('#'));
    if (entries.length === 0) return unsupported();
    const yaml = from(source, () => yamlAsJson(text, fields));
    if (yaml !== undefined) return fromJson(yaml, () => classesInNotation(text, 'guessed'));
    return (
      listed(() => classesInNotation(text, 'guessed')) ??
      recognised(() => hierarchyInText(text, fields)) ??
      listed(() => classesInLines(linesOf(text), 'guessed'))
    );
  }
  function fromJson(json: unknown, classList = () => classesInJson(json, 'guessed')): Space {
    if (isRecord(json) && isRecord(json.space) && json.formatVersion)
      return made("a model's space", () => spaceFromJSON(json.space));
    const isGraph =
      isRecord(json) &&
      Array.isArray(json.nodes) &&
      [json.edges ?? json.links].flat().some(isRecord);
    const isOurs =
      isRecord(json) &&
      !isGraph &&
      (typeof json.kind === 'string' ||
        (Array.isArray(json.edges) &&
          (json.leaves !== undefined || json.edges.some(Array.isArray))));
    if (isOurs) return made('a hierarchy', () => spaceFromJSON(json));
    return (
      recognised(() => hierarchyInJson(json, fields)) ??
      listed(classList) ??
      recognised(() => nestingInJson(json, fields))!
    );
  }

  const spaces = readContents<Space>(
    source,
    { encoding, onNote },
    {
      async *json(bytes) {
        const text = await readWholeText(bytes, encoding);
        const printed = isPythonDict(text) && listed(() => classesInNotation(text, 'guessed'));
        const isJsonLines = /^\s*\{.*\}\s*[\r\n]\s*\{/.test(text);
        const whole = isJsonLines ? `[${linesOf(text).join()}]` : text;
        yield printed || fromJson(parseJsonOfNames(whole, bytes.name));
      },
      async *text(bytes) {
        const text = await readWholeText(bytes, encoding);
        const space = fromText(text);
        if (space) yield space;
        else yield* table(delimitedRecords(new ByteStream(bytes.name, [Buffer.from(text)]), {}));
      },
      table,
      matrix: unsupported,
      arrays: unsupported,
      async *objects(objects) {
        const rows: unknown[] = [];
        for await (const row of objects) rows.push(row);
        yield fromJson(rows);
      },
    },
  );
  for await (const space of spaces) return space;
  return unsupported();
}
