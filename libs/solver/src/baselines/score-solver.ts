import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import type { Classes } from '@hedgeset/dag';
import { identityOrder, writeMasses, type RowScores } from '../row-scores';
import type { ChosenNode, RowSolver, Selection } from '../row-solver';
import { LAST_STEP, UNIT } from '../units';

export const SCORE_METHODS = [
  'lac',
  'aps',
  'randomised-aps',
  'raps',
  'randomised-raps',
  'saps',
  'top-k',
] as const;
export type ScoreMethod = (typeof SCORE_METHODS)[number];

export interface ScoreOptions {
  readonly method: ScoreMethod;
  readonly allowEmpty: boolean;
  readonly seed: number;
  /** For RAPS, the cost of each rank past `freeRanks`; for SAPS, of each rank past the first. */
  readonly penalty: number;
  readonly freeRanks: number;
}

/** How many steps make one unit of a method's score. Scores that grow with rank need room above 1. */
export function stepsAUnit(method: ScoreMethod): number {
  return method === 'lac' || method.endsWith('-aps') || method === 'aps' ? UNIT : 1e8;
}

/** The classic flat methods. Each gives every class a nonconformity score, and keeps those up to the threshold. */
export class ScoreSolver implements RowSolver {
  private readonly masses: Float64Array;
  private readonly columns: Int32Array;
  /** By class: the last step at which it is in the set. */
  readonly keptUntil: Float64Array;
  private greatestMass = 0;

  constructor(
    private readonly classes: Classes,
    private readonly options: ScoreOptions,
  ) {
    this.masses = new Float64Array(classes.count);
    this.keptUntil = new Float64Array(classes.count);
    this.columns = identityOrder(classes.count);
  }

  load(scores: RowScores): void {
    const { masses, options } = this;
    writeMasses(scores, this.columns, masses);
    // Only LAC's scores need no ranks, and sorting is most of the work.
    if (options.method === 'lac') {
      for (let column = 0; column < masses.length; column++)
        this.keptUntil[column] = LAST_STEP - Math.max(0, this.scoreOf(masses[column], 0, 0, 0));
      return;
    }
    const draw = /^(?:randomised|saps)/.test(options.method) ? this.drawForRow() : 1;
    const stepsAMass = stepsAUnit(options.method) / UNIT;
    let above = 0;
    const ranked = this.inOrder(Array.from(this.columns));
    this.greatestMass = masses[ranked[0]];
    ranked.forEach((column, index) => {
      const score = Math.round(this.scoreOf(masses[column], above, index + 1, draw) * stepsAMass);
      this.keptUntil[column] = LAST_STEP - Math.max(0, Math.min(score, UNIT));
      above += masses[column];
    });
  }

  /** A list gives each class its own step. */
  solve(step: number | readonly number[]): Selection {
    const { keptUntil, masses } = this;
    const nodes: number[] = [];
    let best = 0;
    for (let column = 0; column < masses.length; column++) {
      if (keptUntil[column] >= (typeof step === 'number' ? step : step[column])) nodes.push(column);
      if (masses[column] > masses[best]) best = column;
    }
    if (nodes.length === 0 && !this.options.allowEmpty) nodes.push(best);
    return {
      nodes: this.inOrder(nodes),
      size: nodes.length,
      mass: nodes.reduce((sum, column) => sum + this.masses[column], 0),
    };
  }

  /** As in the methods' papers, the class that fills an empty set does not count in calibration. */
  missedSpans(columns: readonly number[]): number[] {
    const last = columns.reduce((most, column) => Math.max(most, this.keptUntil[column]), 0);
    return last < LAST_STEP ? [last + 1] : [];
  }

  covers({ nodes }: Selection, column: number): boolean {
    return nodes.includes(column);
  }

  explain({ nodes }: Selection): ChosenNode[] {
    return nodes.map((column) => ({
      identity: {
        id: this.classes.idOf(column),
        name: this.classes.nameOf(column),
        ...this.classes.rangeOf?.(column),
      },
      size: 1,
      mass: this.masses[column],
    }));
  }

  private inOrder(columns: number[]): number[] {
    const { masses } = this;
    return columns.sort((a, b) => masses[b] - masses[a] || a - b);
  }

  /** In units of mass. */
  private scoreOf(mass: number, above: number, rank: number, draw: number): number {
    const { method, penalty, freeRanks } = this.options;
    switch (method) {
      case 'lac':
        return UNIT - mass;
      case 'aps':
      case 'randomised-aps':
        return above + draw * mass;
      case 'raps':
      case 'randomised-raps':
        return above + draw * mass + UNIT * penalty * Math.max(0, rank - freeRanks);
      case 'saps':
        return rank === 1 ? draw * mass : this.greatestMass + UNIT * penalty * (rank - 2 + draw);
      case 'top-k':
        return UNIT * rank;
    }
  }

  /** Uniform on [0, 1), from the seed and the scores alone, so that a row's set never depends on its batch. */
  private drawForRow(): number {
    // Browsers have no synchronous SHA-256 of their own.
    const scores = bytesToHex(sha256(new Uint8Array(this.masses.buffer)));
    const digest = sha256(`${this.options.seed}:${scores}`);
    return digest.subarray(0, 6).reduce((value, byte) => 256 * value + byte, 0) / 2 ** 48;
  }
}
