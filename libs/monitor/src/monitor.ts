import { displayName, watchedClasses } from '@hedgeset/kinds';
import { countsOf, OnlineFmapls, type OnlineFmaplsState } from '@hedgeset/label-shift';
import type { ModelFile } from '@hedgeset/model';
import {
  afterBlock,
  clopperPearson,
  NO_BETS,
  sum,
  wealthOf,
  type Bets,
  type Interval,
} from '@hedgeset/stats';
import type { Traffic } from './observer';

/** The chance that an alarm ever fires without cause, however often it is read. */
const FALSE_ALARM_RATE = 0.01;
const LEAST_ROWS_A_BLOCK = 50;
const INTERVAL_ALPHA = 0.05;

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
  readonly mix: {
    classes: readonly string[];
    names: readonly string[];
    estimate: number[];
    predictedCounts: readonly number[];
  } | null;
  readonly feedback: {
    rows: number;
    answeredShare: number | null;
    /** Over the answered rows, as the promise is. */
    coverage: number | null;
    coverageInterval: Interval;
    promised: number;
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
    for (const sample of samples) mix?.update(sample);
    let next = { ...state, mix: mix?.toJSON() ?? null };
    // Long enough blocks keep the cost a row the same for any number of classes.
    const blockRows = Math.max(LEAST_ROWS_A_BLOCK, this.classes.length);
    for (let start = 0; start < predicted.length; start += blockRows) {
      next = this.withBlock(
        next,
        countsOf(predicted.slice(start, start + blockRows), this.classes.length),
      );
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
        names: this.classes.map((id) => displayName(this.file.space, id)),
        estimate: mix.rows > 0 ? mix.prior : mix.sourcePrior,
        predictedCounts: counts,
      },
      feedback: {
        rows: labelled,
        answeredShare: shareOf(answered, labelled),
        coverage: shareOf(covered, answered),
        coverageInterval: clopperPearson(covered, answered, INTERVAL_ALPHA),
        promised: 1 - this.file.guarantee.epsilon,
      },
      alarms: { coverage: alarm(coverage), shift: alarm(shift) },
    };
  }

  /** Half the false-alarm rate goes to the reference shares, which are known only from a sample. */
  private withBlock(state: MonitorState, block: Float64Array): MonitorState {
    const plus = (counts: readonly number[]): number[] =>
      counts.map((count, k) => count + block[k]);
    const counts = plus(state.counts);
    if (state.shift.firedAtRow !== null)
      return { ...state, counts, countsSinceAlarm: plus(state.countsSinceAlarm) };

    const { predicted } = this.file.profile!;
    const referenceRows = sum(predicted);
    this.referenceShares ??= predicted.map((count) =>
      clopperPearson(count, referenceRows, FALSE_ALARM_RATE / 2 / predicted.length),
    );
    const rows = sum(block);
    const blocks = state.shift.blocks + 1;
    const bets = this.referenceShares.flatMap(([low, high], k) => [
      afterBlock(state.shift.bets[2 * k], blocks, block[k], rows, high),
      afterBlock(state.shift.bets[2 * k + 1], blocks, rows - block[k], rows, 1 - low),
    ]);
    const fires = sum(bets.map(wealthOf)) / bets.length >= 2 / FALSE_ALARM_RATE;
    return { ...state, counts, shift: { blocks, bets, firedAtRow: fires ? sum(counts) : null } };
  }
}
