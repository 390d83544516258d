import { displayName, watchedClasses } from '@hedgeset/kinds';
import { countsOf, OnlineFmapls, type OnlineFmaplsState } from '@hedgeset/label-shift';
import type { ModelFile } from '@hedgeset/model';
import { denseScores } from '@hedgeset/solver';
import {
  afterBlock,
  clopperPearson,
  NO_BETS,
  sum,
  wealthOf,
  type Bets,
  type Interval,
} from '@hedgeset/stats';
import { classMix, type ClassMix, type NoEvidenceCounts } from './class-mix';
import { withPoint, type FeedbackPoint } from './history';
import type { Traffic } from './observer';

/** The chance that an alarm ever fires without cause, however often it is read. */
const FALSE_ALARM_RATE = 0.01;
const LEAST_ROWS_A_BLOCK = 50;
const INTERVAL_ALPHA = 0.05;
/** A prediction's weight among the recent ones falls by 1/e over this many rows, or this many a class. */
const RECENT = { rows: 2000, rowsAClass: 20 };

interface AlarmState {
  readonly blocks: number;
  /** For the mix, two a class: that it became commoner, and that it became rarer. */
  readonly bets: readonly Bets[];
  readonly firedAtRow: number | null;
}

/** Plain JSON. It is stored, so later versions must go on reading it. */
export interface MonitorState {
  readonly rows: number;
  readonly counts: readonly number[];
  readonly countsSinceAlarm: readonly number[];
  readonly mix: OnlineFmaplsState | null;
  readonly shift: AlarmState;
  readonly labelled: number;
  readonly covered: number;
  readonly coverage: AlarmState;
  /** How many of `rows`, and of `labelled`, got "not sure". Older states have neither. */
  readonly abstained?: number;
  readonly labelledAbstained?: number;
  /** `counts`, with older rows weighing less. Older states have none of these three. */
  readonly recentCounts?: readonly number[];
  readonly history?: readonly FeedbackPoint[];
  /** How many rows had been fed back when the later alarm became certain. */
  readonly labelledAtAlarm?: number;
  readonly noEvidence?: NoEvidenceCounts;
}

export interface Alarm {
  readonly fired: boolean;
  /** How many rows the alarm had seen when it fired. */
  readonly firedAtRow: number | null;
  readonly falseAlarmRate: number;
}

export interface MonitorReport {
  readonly rows: number;
  /** Of the predicted rows; null before the first. */
  readonly answeredShare: number | null;
  /** Null for code, and for a model file without a profile. */
  readonly mix: (ClassMix & { classes: readonly string[]; estimate: number[] }) | null;
  readonly feedback: {
    rows: number;
    answeredShare: number | null;
    /** Over the answered rows, as the promise is. */
    coverage: number | null;
    coverageInterval: Interval;
    promised: number;
    /** Oldest first. */
    history: readonly FeedbackPoint[];
  };
  readonly alarms: { coverage: Alarm; shift: Alarm };
}

/** Watches one model. It holds no state: each method gives a new one. */
export class Monitor {
  private readonly classes: readonly string[];
  private referenceShares: Interval[] | undefined;

  constructor(private readonly file: ModelFile) {
    this.classes = (file.profile && watchedClasses(file.space)?.ids) ?? [];
  }

  initial(): MonitorState {
    const none = this.classes.map(() => 0);
    const alarm = (tests: number): AlarmState => ({
      blocks: 0,
      bets: new Array<Bets>(tests).fill(NO_BETS),
      firedAtRow: null,
    });
    const sourcePrior = this.file.profile?.meanScores.map((share) => Math.max(share, 1e-9));
    const mix = sourcePrior ? new OnlineFmapls({ sourcePrior }).toJSON() : null;
    return {
      rows: 0,
      counts: none,
      countsSinceAlarm: none,
      mix,
      shift: alarm(2 * none.length),
      labelled: 0,
      covered: 0,
      coverage: alarm(1),
    };
  }

  withTraffic(
    state: MonitorState,
    { rows, abstained = 0, predicted, samples }: Traffic,
  ): MonitorState {
    const mix = state.mix && OnlineFmapls.fromJSON(state.mix);
    for (const sample of samples) mix?.update(denseScores(sample, this.classes.length));
    let next = { ...state, mix: mix?.toJSON() ?? null };
    // Long enough blocks keep the cost a row the same for any number of classes.
    const blockRows = Math.max(LEAST_ROWS_A_BLOCK, this.classes.length);
    for (let start = 0; start < predicted.length; start += blockRows) {
      next = this.withBlock(next, predicted.slice(start, start + blockRows));
    }
    return { ...next, rows: state.rows + rows, abstained: (state.abstained ?? 0) + abstained };
  }

  /** Of the `rows`, those that `abstained` are neither covered nor missed. */
  withFeedback(state: MonitorState, rows: number, covered: number, abstained = 0): MonitorState {
    const answered = rows - abstained;
    const labelled = state.labelled + rows;
    const counted = {
      ...state,
      labelled,
      labelledAbstained: (state.labelledAbstained ?? 0) + abstained,
    };
    if (answered === 0) return counted;
    const blocks = state.coverage.blocks + 1;
    const bets = afterBlock(
      state.coverage.bets[0],
      blocks,
      answered - covered,
      answered,
      this.file.guarantee.epsilon,
    );
    const firedAtRow =
      state.coverage.firedAtRow ?? (wealthOf(bets) >= 1 / FALSE_ALARM_RATE ? labelled : null);
    return {
      ...counted,
      covered: state.covered + covered,
      coverage: { blocks, bets: [bets], firedAtRow },
    };
  }

  /**
   * Also adds to the history, and notes which rows set off the alarm. `held` has, in order, the share
   * of each row that its set covered, and NaN where the model abstained.
   */
  withBatch(state: MonitorState, held: Float64Array, at: Date): MonitorState {
    const rows = held.length;
    const { covered, abstained } = tally(held);
    const point = { at: at.toISOString(), rows, answered: rows - abstained, covered };
    const next = {
      ...this.withFeedback(state, rows, covered, abstained),
      history: withPoint(state.history ?? [], point),
    };
    if (next.coverage.firedAtRow === state.coverage.firedAtRow) return next;
    return { ...next, labelledAtAlarm: state.labelled + this.rowsThatDecide(state, held) };
  }

  /** How many rows were fed back before those that no alarm has depended on; null if none has fired. */
  labelledBeforeFresh({ labelledAtAlarm, coverage, shift }: MonitorState): number | null {
    return labelledAtAlarm ?? coverage.firedAtRow ?? (shift.firedAtRow === null ? null : 0);
  }

  report(state: MonitorState): MonitorReport {
    const { rows, counts, mix, shift, labelled, covered, coverage } = state;
    const answered = labelled - (state.labelledAbstained ?? 0);
    const shareOf = (part: number, whole: number): number | null =>
      whole > 0 ? part / whole : null;
    const alarm = ({ firedAtRow }: AlarmState): Alarm => ({
      fired: firedAtRow !== null,
      firedAtRow,
      falseAlarmRate: FALSE_ALARM_RATE,
    });
    return {
      rows,
      answeredShare: shareOf(rows - (state.abstained ?? 0), rows),
      mix: mix && {
        classes: this.classes,
        estimate: mix.rows > 0 ? mix.prior : mix.sourcePrior,
        ...classMix(
          this.classes.map((id) => displayName(this.file.space, id)),
          this.file.profile!,
          counts,
          state.recentCounts ?? counts,
          state.noEvidence,
        ),
      },
      feedback: {
        rows: labelled,
        answeredShare: shareOf(answered, labelled),
        coverage: shareOf(covered, answered),
        coverageInterval: clopperPearson(covered, answered, INTERVAL_ALPHA),
        promised: 1 - this.file.guarantee.epsilon,
        history: state.history ?? [],
      },
      alarms: { coverage: alarm(coverage), shift: alarm(shift) },
    };
  }

  /**
   * The fewest first rows that would fire the alarm even if all the rest were covered. That is known
   * without looking at the rest, so they are still a fair sample.
   */
  private rowsThatDecide(state: MonitorState, held: Float64Array): number {
    let [tooFew, enough] = [0, held.length];
    while (enough - tooFew > 1) {
      const middle = Math.floor((tooFew + enough) / 2);
      const { covered, abstained } = tally(held.subarray(0, middle));
      const atBest = covered + held.length - middle;
      const { coverage } = this.withFeedback(state, held.length, atBest, abstained);
      if (coverage.firedAtRow === null) tooFew = middle;
      else enough = middle;
    }
    return enough;
  }

  /** Half the false-alarm rate goes to the reference shares, which are known only from a sample. */
  private withBlock(before: MonitorState, seen: readonly number[]): MonitorState {
    const block = countsOf(
      seen.map((k) => (k < 0 ? ~k : k)),
      this.classes.length,
    );
    const plus = (counts: readonly number[]): number[] =>
      counts.map((count, k) => count + block[k]);
    const counts = plus(before.counts);
    const rows = sum(block);
    const kept = Math.exp(-rows / Math.max(RECENT.rows, RECENT.rowsAClass * block.length));
    const faded = (count: number, added: number): number =>
      Math.round(1e6 * (kept * count + added)) / 1e6;
    const recentCounts = (before.recentCounts ?? before.counts).map((count, k) =>
      faded(count, block[k]),
    );
    const blank = seen.filter((k) => k < 0);
    const old =
      before.noEvidence ??
      (blank.length > 0 && { watchedClass: ~blank[0], rows: 0, recentRows: 0 });
    const state = old
      ? {
          ...before,
          noEvidence: {
            ...old,
            rows: old.rows + blank.length,
            recentRows: faded(old.recentRows, blank.length),
          },
        }
      : before;
    if (state.shift.firedAtRow !== null)
      return { ...state, counts, recentCounts, countsSinceAlarm: plus(state.countsSinceAlarm) };

    const { predicted } = this.file.profile!;
    this.referenceShares ??= shareIntervals(predicted);
    const blocks = state.shift.blocks + 1;
    const bets = this.referenceShares.flatMap(([low, high], k) => [
      afterBlock(state.shift.bets[2 * k], blocks, block[k], rows, high),
      afterBlock(state.shift.bets[2 * k + 1], blocks, rows - block[k], rows, 1 - low),
    ]);
    const fires = sum(bets.map(wealthOf)) / bets.length >= 2 / FALSE_ALARM_RATE;
    return {
      ...state,
      counts,
      recentCounts,
      shift: { blocks, bets, firedAtRow: fires ? sum(counts) : null },
      ...(fires && { labelledAtAlarm: state.labelled }),
    };
  }
}

function tally(held: Float64Array): { covered: number; abstained: number } {
  let [covered, abstained] = [0, 0];
  for (const share of held) {
    if (Number.isNaN(share)) abstained++;
    else covered += share;
  }
  // Under a promise of recall, a row is covered in part.
  return { covered: Math.round(1e6 * covered) / 1e6, abstained };
}

/** An exact interval is slow, and many classes have the same count. */
function shareIntervals(counts: readonly number[]): Interval[] {
  const [rows, alpha] = [sum(counts), FALSE_ALARM_RATE / 2 / counts.length];
  const byCount = new Map([...new Set(counts)].map((n) => [n, clopperPearson(n, rows, alpha)]));
  return counts.map((count) => byCount.get(count)!);
}
