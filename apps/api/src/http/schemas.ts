import type { ApiResponseSchemaHost } from '@nestjs/swagger';

// What the routes answer, for the OpenAPI document. A name that ends in "?" may be absent.

export type Schema = ApiResponseSchemaHost['schema'];

const [text, number, integer, flag] = ['string', 'number', 'integer', 'boolean'].map(
  (type): Schema => ({ type }),
);
const list = (items: Schema): Schema => ({ type: 'array', items });
const orNull = (schema: Schema): Schema => ({ ...schema, nullable: true });
const oneOf = (...names: string[]): Schema => ({ type: 'string', enum: names });
const anything = (description: string): Schema => ({ description });
const [texts, numbers] = [list(text), list(number)];

function record(fields: Record<string, Schema>): Schema {
  const required = Object.keys(fields).filter((name) => !name.endsWith('?'));
  const properties = Object.fromEntries(
    Object.entries(fields).map(([name, schema]) => [name.replace('?', ''), schema]),
  );
  return { type: 'object', properties, ...(required.length > 0 && { required }) };
}

const time: Schema = { type: 'string', format: 'date-time' };
const id: Schema = { oneOf: [text, number] };
const guarantee = record({
  kind: oneOf('marginal', 'pac', 'none'),
  epsilon: number,
  delta: orNull(number),
  statement: text,
});
const alarm = record({ fired: flag, firedAtRow: orNull(integer), falseAlarmRate: number });
const quality = record({ logLoss: number, calibrationError: number, accuracy: number });

export const TEXT: Schema = { type: 'string' };
export const STATUS = record({ status: text });
export const PROBLEM = record({ title: text, status: integer, code: text, detail: text });

export const ROW = record({
  'id?': id,
  'scores?': anything(
    'One number a class, an object of the best few, for digits one list a position, or for amounts one estimate.',
  ),
  'samples?': list(anything('An answer sampled from an LLM.')),
  'response?': anything("An LLM server's reply, as it came."),
  'prefix?': text,
  'passed?': anything('For code: true or false for each sample. Those that passed count as right.'),
  'tokens?': texts,
  'logprobs?': list(orNull(number)),
  'label?': anything('A class, year, date, amount or completion, or a list of which any is right.'),
  'group?': id,
});

const leaf = { id: text, name: text, size: integer, mass: number, 'itself?': flag };
const node = {
  ...leaf,
  'from?': number,
  'to?': number,
  'fromDate?': text,
  'toDate?': text,
  'step?': number,
};
const detailedNode = record({ ...node, 'path?': texts, 'top?': list(record(leaf)) });
const answer = {
  id,
  nodes: list(detailedNode),
  size: integer,
  mass: number,
  'completion?': text,
  'offset?': integer,
  'text?': text,
  'holes?': list(record({ start: integer, end: integer, original: text, 'alternatives?': texts })),
  'snippet?': text,
  'keptFraction?': number,
};
const set = { ...answer, 'abstained?': flag, 'pValues?': numbers };
export const SET = record({ ...set, 'best?': detailedNode, 'suggestion?': record(answer) });
export const SETS = record({ sets: list(record({ ...set, nodes: list(record(node)) })) });
const BAD_ROW = record({ id, error: record({ code: text, message: text }) });
export const PREDICTION = record({
  version: integer,
  sets: list({ oneOf: [SET, BAD_ROW] }),
  'warnings?': texts,
});

const share = { rows: integer, coverage: number, coverageInterval: numbers };
const slices = list(record({ id: text, name: text, ...share, meanSize: number }));
const overAnswered = {
  ...share,
  answeredShare: number,
  coverage: orNull(number),
  meanSize: orNull(number),
};
const moves = list(record({ id: text, name: text, source: number, target: number }));
const moved = record({ classes: moves, subtrees: moves });

export const EVALUATION = record({
  version: integer,
  ...overAnswered,
  'meanKeptFraction?': number,
  'recall?': number,
  'precision?': orNull(number),
  'byLabel?': list(
    record({
      id: text,
      name: text,
      rows: integer,
      sets: integer,
      recall: orNull(number),
      precision: orNull(number),
    }),
  ),
  'unmatchedShare?': number,
  'warnings?': texts,
  medianSize: orNull(integer),
  singletonShare: number,
  meanNodes: orNull(number),
  anythingShare: number,
  verdict: record({ isShort: flag, pValue: number, statement: text }),
  sizeDistribution: list(record({ size: integer, rows: integer })),
  byClass: slices,
  bySubtree: slices,
  byGroup: slices,
  bySize: slices,
  'moved?': moved,
  byDifficulty: list(record({ id: text, name: text, ...overAnswered })),
});

export const MODEL_FILE = record({
  formatVersion: integer,
  space: { type: 'object' },
  threshold: number,
  guarantee,
});
export const VERSION = record({
  name: text,
  version: integer,
  createdAt: time,
  live: flag,
  space: text,
  rule: text,
  maxNodes: orNull(integer),
  threshold: number,
  guarantee,
  rows: integer,
  warnings: texts,
  'abstention?': record({ 'maxSize?': integer, 'minKept?': number }),
  'forecast?': record({
    rows: integer,
    'answeredShare?': number,
    'meanSize?': number,
    'meanKeptFraction?': number,
    'anythingShare?': number,
    'unmatchedShare?': number,
    'paddedShare?': number,
    'hardestCoverage?': number,
    'advice?': text,
  }),
  canAdapt: flag,
});
export const MODELS = record({ models: list(VERSION) });
export const VERSIONS = record({ versions: list(VERSION) });

export const JOB = record({
  id: text,
  model: text,
  status: oneOf('queued', 'running', 'succeeded', 'failed', 'cancelled'),
  progress: record({
    rows: integer,
    share: orNull(number),
    'notice?': record({ stage: text, secondsLeft: orNull(number), message: text, advice: text }),
  }),
  attempts: integer,
  createdAt: time,
  result: orNull(VERSION),
  error: orNull(PROBLEM),
});

const feedback = {
  ...share,
  answeredShare: orNull(number),
  coverage: orNull(number),
  promised: number,
  keptRows: integer,
  usableRows: integer,
  neededRows: integer,
};
const briefReport = {
  version: integer,
  rows: integer,
  answeredShare: orNull(number),
  alarms: record({ coverage: alarm, shift: alarm }),
  canAdaptFromFeedback: flag,
};
const mix = orNull(
  record({
    classes: texts,
    names: texts,
    estimate: numbers,
    predictedCounts: list(integer),
    calibrationShares: numbers,
    recentShares: numbers,
    'noEvidence?': record({ rows: integer, calibrationShare: number, recentShare: number }),
  }),
);
const history = list(record({ at: time, rows: integer, answered: integer, covered: number }));
export const MONITOR = record({ ...briefReport, mix, feedback: record({ ...feedback, history }) });
export const FEEDBACK_REPLY = record({
  ...briefReport,
  'mix?': mix,
  'warnings?': texts,
  feedback: record({ ...feedback, 'history?': history }),
});

export const SHIFT_ESTIMATE = record({
  method: text,
  classes: texts,
  sourcePrior: numbers,
  targetPrior: numbers,
  weights: numbers,
  moved,
  'cramerRaoBound?': numbers,
  scaling: record({ kind: text, before: quality, after: quality }),
  warnings: texts,
  'adjusted?': list(numbers),
});
export const SHIFT_INTERVALS = record({
  classes: texts,
  lower: numbers,
  upper: list(orNull(number)),
  cells: text,
  statement: text,
  warnings: texts,
});
