import { logOf } from './rescale';
import { classCountOf, isShort, type Scores, type ShortRow } from './score-rows';

/** The labels' negative log-likelihood under a rescaling, and its slopes, summed over the rows. */
export interface ScalingLoss {
  loss: number;
  /** By class. */
  readonly byScale: Float64Array;
  readonly byBias: Float64Array;
}

type LossAt = (scale: Float64Array, bias: Float64Array) => ScalingLoss;

/** For rows as they were read. With one scale for all classes, a short row costs what it lists. */
export function scalingLoss(
  scores: Scores,
  labels: ArrayLike<number>,
  isScaleShared: boolean,
): LossAt {
  const classCount = classCountOf(scores);
  // Single precision halves the memory, and moves the fit far less than its tolerance.
  const logs = scores.map((row) =>
    isShort(row) ? { ...row, values: row.values.map(logOf), rest: logOf(row.rest) } : logsOf(row),
  );
  const spare = new Float32Array(classCount);
  const odds = new Float64Array(classCount);
  return (scale, bias) => {
    const sums = {
      loss: 0,
      byScale: new Float64Array(classCount),
      byBias: new Float64Array(classCount),
    };
    const short = new ShortRowsLoss(scale[0], bias, sums);
    for (let i = 0; i < logs.length; i++) {
      const row = logs[i];
      if (row instanceof Float32Array) addFull(row, labels[i], scale, bias, odds, sums);
      else if (isScaleShared) short.add(row, labels[i], odds);
      else {
        spare.fill(row.rest);
        row.columns.forEach((column, j) => (spare[column] = row.values[j]));
        addFull(spare, labels[i], scale, bias, odds, sums);
      }
    }
    return short.finish();
  };
}

function logsOf(row: Float64Array): Float32Array {
  const logs = new Float32Array(row.length);
  for (let k = 0; k < row.length; k++) logs[k] = logOf(row[k]);
  return logs;
}

const STEPS = 64;
const DEEPEST = 40;
let decays: Float64Array | undefined;

function addFull(
  logs: Float32Array,
  label: number,
  scale: Float64Array,
  bias: Float64Array,
  odds: Float64Array,
  sums: ScalingLoss,
): void {
  const { byScale, byBias } = sums;
  const table = (decays ??= Float64Array.from({ length: DEEPEST * STEPS + 1 }, (_, step) =>
    Math.exp(-step / STEPS),
  ));
  let most = -Infinity;
  for (let k = 0; k < logs.length; k++) {
    const logit = (odds[k] = scale[k] * logs[k] + bias[k]);
    if (logit > most) most = logit;
  }
  const labelLogit = odds[label];
  let total = 0;
  // A table and a short series give exp to 12 digits, several times sooner than Math.exp.
  for (let k = 0; k < logs.length; k++) {
    let depth = most - odds[k];
    if (depth > DEEPEST) depth = DEEPEST;
    const step = (depth * STEPS + 0.5) | 0;
    const x = step * (1 / STEPS) - depth;
    total += odds[k] = table[step] * (1 + x + x * x * (0.5 + x * (1 / 6 + x * (1 / 24))));
  }
  const share = 1 / total;
  for (let k = 0; k < logs.length; k++) {
    const chance = odds[k] * share;
    byScale[k] += chance * logs[k];
    byBias[k] += chance;
  }
  byScale[label] -= logs[label];
  byBias[label] -= 1;
  sums.loss += most + Math.log(total) - labelLogit;
}

/** Adds short rows of logs as if each listed nothing, all at once, and mends the classes it lists. */
class ShortRowsLoss {
  private readonly mostBias: number;
  private readonly shape: Float64Array;
  private readonly wholeShape: number;
  private rests = 0;
  private restsTimesLogs = 0;

  constructor(
    private readonly scale: number,
    private readonly bias: Float64Array,
    private readonly sums: ScalingLoss,
  ) {
    this.mostBias = bias.reduce((a, b) => Math.max(a, b));
    this.shape = bias.map((own) => Math.exp(own - this.mostBias));
    this.wholeShape = this.shape.reduce((a, b) => a + b);
  }

  add({ columns, values: logs, rest: restLog }: ShortRow, label: number, odds: Float64Array): void {
    const { scale, bias, shape, sums } = this;
    const restLogit = scale * restLog + this.mostBias;
    let most = restLogit;
    let unlistedShape = this.wholeShape;
    let labelLog = restLog;
    for (let j = 0; j < columns.length; j++) {
      most = Math.max(most, (odds[j] = scale * logs[j] + bias[columns[j]]));
      unlistedShape -= shape[columns[j]];
      if (columns[j] === label) labelLog = logs[j];
    }
    const restOdds = Math.exp(restLogit - most);
    let total = restOdds * Math.max(0, unlistedShape);
    for (let j = 0; j < columns.length; j++) total += odds[j] = Math.exp(odds[j] - most);
    const rest = restOdds / total;
    this.rests += rest;
    this.restsTimesLogs += rest * restLog;
    for (let j = 0; j < columns.length; j++) {
      const column = columns[j];
      const chance = odds[j] / total;
      sums.byScale[column] += chance * logs[j] - rest * shape[column] * restLog;
      sums.byBias[column] += chance - rest * shape[column];
    }
    sums.byScale[label] -= labelLog;
    sums.byBias[label] -= 1;
    sums.loss += most + Math.log(total) - scale * labelLog - bias[label];
  }

  finish(): ScalingLoss {
    const { sums } = this;
    this.shape.forEach((own, k) => {
      sums.byScale[k] += own * this.restsTimesLogs;
      sums.byBias[k] += own * this.rests;
    });
    return sums;
  }
}
