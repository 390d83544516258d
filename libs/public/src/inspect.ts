import { InputError, isRecord, quote, quoteSome } from '@hedgeset/errors';
import {
  lookAhead,
  readJson,
  readLabels,
  readRows,
  HIERARCHY_OPTIONS,
  readSpace,
  type ReadOptions,
  type Source,
} from '@hedgeset/formats';
import { settingsOf } from '@hedgeset/options';
import {
  classesOf,
  flat,
  kindOf,
  type NotationOptions,
  type Outline,
  type Space,
} from '@hedgeset/kinds';
import { isList, type FileRow, type ScoreType } from '@hedgeset/rows';
import {
  LabelReader,
  openRows,
  settleNotation,
  readExamples,
  readInputs,
  SanityCheck,
  type LabelOptions,
} from '@hedgeset/pipeline';
import { Model } from './model';
import { notesOn, ruleIn } from './model-notes';

export interface InspectOptions extends ReadOptions, LabelOptions, NotationOptions {
  readonly space?: Space;
  readonly scoreType?: ScoreType;
}

export interface Inspection {
  readonly kind: 'rows' | 'model' | 'space' | 'labels';
  /** How the file was read, by topic. */
  readonly notes: Record<string, string>;
  readonly rows?: number;
  readonly classes?: number;
  readonly warnings: readonly string[];
}

type Findings = Omit<Inspection, 'notes'>;
type Options = InspectOptions & Required<Pick<ReadOptions, 'onNote'>>;

/** Says how a file is read. If it is nothing that can be read, the error is the one for rows. */
export async function inspect(source: Source, options: InspectOptions = {}): Promise<Inspection> {
  let firstError: unknown;
  for (const read of [asRows, asModel, asLabels, asSpace]) {
    const notes: Record<string, string> = {};
    try {
      const findings = await read(source, {
        ...options,
        onNote: (topic, decision) => (notes[topic] = decision),
      });
      if (findings) return { ...findings, notes };
    } catch (error) {
      // Once a row has been read, the file is one of rows, and the fault is in it.
      if (!(error instanceof InputError) || 'First row' in notes || error.code === 'invalid_model')
        throw error;
      firstError ??= error;
    }
  }
  if (firstError instanceof Error) throw firstError;
  throw new InputError('invalid_file', 'The file is empty.');
}

async function asRows(source: Source, options: Options): Promise<Findings | undefined> {
  const { onNote } = options;
  const file = readRows(source, options);
  const peek = await lookAhead(file.rowsFor(options.space ?? flat()), (read) => read.length > 0);
  const [sample] = peek.first as FileRow[];
  if (sample === undefined) return undefined;
  const llmField = (['samples', 'response', 'tokens'] as const).find(
    (field) => sample[field] !== undefined,
  );
  if (llmField && !options.space) {
    let rows = 0;
    for await (const row of peek.all) rows += Number(row !== undefined);
    onNote('First row', `an LLM's "${llmField}"; give --space to check the rows`);
    return { kind: 'rows', rows, warnings: [] };
  }

  const { space, rows, warnings, isUnordered } = await settleNotation(
    await openRows(peek.all, options.space ?? flat()),
    options,
  );
  const isEstimate =
    kindOf(space).reading?.takesEstimates &&
    (typeof sample.scores === 'number' || (isList(sample.scores) && sample.scores.length === 1));
  const numbers: unknown[] = isList(sample.scores)
    ? Array.from<unknown>(sample.scores).flat()
    : Object.values(sample.scores ?? {});
  if (typeof sample.scores === 'number') numbers.push(sample.scores);
  if (
    !isEstimate &&
    numbers.length === 1 &&
    !(Number(numbers[0]) < 1 && Number(numbers[0]) > 0) &&
    Number.isInteger(numbers[0])
  )
    return undefined;
  const scoreType = options.scoreType ?? likelyType(isEstimate ? [] : numbers);
  const classes = classesOf(space);
  // A model file's numeric fields can pass for one row of scores.
  if (classes.count > 0 && classes.idOf(0) === 'formatVersion') return undefined;
  onNote('Space', kindOf(space).summary);
  if (classes.count > 0)
    onNote(
      'Classes',
      quoteSome(
        Array.from({ length: Math.min(classes.count, 6) }, (_, c) => classes.idOf(c)),
        6,
      ) + (classes.count > 6 ? ', …' : ''),
    );
  const notation = kindOf(space).reading?.notation;
  if (notation?.settled) onNote('Written with', `${notation.flag} ${notation.settled}`);
  if (!llmField && !isEstimate)
    onNote(
      'Score type',
      `${scoreType}${scoreType === (options.scoreType ?? 'probabilities') ? '' : `, it seems: give --score-type ${scoreType}`}`,
    );
  onNote(
    'First row',
    `${llmField ? `"${llmField}"` : quoteSome(numbers)}, ${sample.label === undefined ? 'no label' : `label ${quote(sample.label)}`}`,
  );

  const reading = { space, scoreType };
  const labels = new LabelReader(space, options.labelKind, isUnordered);
  const check = new SanityCheck(space);
  let count = 0;
  for await (const row of sample.label === undefined && sample.passed === undefined
    ? readInputs(rows, reading)
    : readExamples(rows, reading, labels)) {
    count++;
    if ('truth' in row) check.add(row as Parameters<SanityCheck['add']>[0]);
  }
  if (check.accuracy !== undefined)
    onNote(
      'Labels read as',
      `${labels.kind}; the best score is right for ${(100 * check.accuracy).toFixed(1)}% of rows`,
    );
  return {
    kind: 'rows',
    rows: count,
    classes: classes.count,
    warnings: [...warnings, ...check.warnings()],
  };
}

function likelyType(scores: readonly unknown[]): ScoreType {
  const numbers = scores.filter((score) => typeof score === 'number');
  const total = numbers.reduce((sum, score) => sum + score, 0);
  if (
    numbers.every((score) => score >= 0) &&
    (numbers.every((score) => score <= 1) || Math.abs(total - 100) <= 1)
  )
    return 'probabilities';
  return numbers.every((score) => score <= 0) ? 'logprobs' : 'logits';
}

async function asModel(source: Source, { onNote }: Options): Promise<Findings | undefined> {
  const json = await readJson(source);
  if (!isRecord(json) || json.formatVersion === undefined) return undefined;
  const file = Model.fromJSON(json).toJSON();
  const { space, guarantee, rows, warnings } = file;
  onNote('Format', `model file, version ${quote(json.formatVersion)}`);
  onNote('Space', kindOf(space).summary);
  onNote('Rule', ruleIn(file));
  onNote('Guarantee', guarantee.statement);
  for (const [topic, words] of notesOn(file)) onNote(topic, words);
  return { kind: 'model', rows, warnings };
}

/** Values that repeat are labels; a list in which none does is more likely one of classes. */
async function asLabels(source: Source, options: Options): Promise<Findings | undefined> {
  const seen = new Set<string>();
  let rows = 0;
  for await (const label of readLabels(source, {
    ...options,
    classes: classesOf(options.space ?? flat()),
  })) {
    const text = typeof label === 'object' ? JSON.stringify(label) : String(label);
    if (label === undefined || isRecord(label) || /^\[Term]|>/.test(text)) return undefined;
    seen.add(text);
    rows++;
  }
  if (seen.size === rows) return undefined;
  options.onNote('Distinct labels', `${seen.size}: ${quoteSome([...seen])}`);
  return { kind: 'labels', rows, warnings: [] };
}

async function asSpace(source: Source, options: Options): Promise<Findings> {
  const { encoding, onNote } = options;
  const space = await readSpace(source, {
    encoding,
    onNote,
    ...settingsOf(HIERARCHY_OPTIONS, options),
  });
  onNote('Space', kindOf(space).summary);
  onNote(
    'Column order',
    kindOf(space).order?.candidates
      ? "none: it comes from the scores' header, or from --classes"
      : 'as the file lists the classes',
  );
  return { kind: 'space', classes: classesOf(space).count, warnings: [] };
}

export interface SpaceShape extends Outline {
  readonly summary: string;
  readonly classes: number;
  readonly hasColumnOrder: boolean;
  readonly warnings: string[];
}

/** A space's measurements, and its top `levels` drawn with at most `breadth` children a node. */
export function outline(space: Space, levels: number, breadth: number): SpaceShape {
  const kind = kindOf(space);
  return {
    summary: kind.summary,
    classes: kind.classes.count,
    hasColumnOrder: kind.order?.candidates === undefined,
    tree: [],
    ...kind.display?.outline?.(levels, breadth),
    warnings: kind.display?.warnings?.() ?? [],
  };
}
