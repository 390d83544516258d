import { RowFile } from '@hedgeset/formats';
import type { Recipe } from '@hedgeset/kinds';
import { duration, noticeOf, type SlowNotice, type StageName } from './slow-notice';

export interface PaceOptions {
  /** Called within seconds once work proves slow, and then every ten seconds and at each slow stage. */
  readonly onSlow?: (notice: SlowNotice) => void;
}

/** How much a stage has to do, as far as that is known. */
export interface Size {
  readonly rows?: number;
  /** Where the rows stream from. */
  readonly file?: Pick<RowFile, 'shareRead'>;
}

const SECONDS = { quiet: 3, toJudgeAStage: 1, toFinishUntold: 5, betweenNotices: 10 };
const MILLISECONDS_BETWEEN_LOOKS = 250;
/** Some readers give a whole file as one batch. */
const MOST_ROWS_COUNTED_AHEAD = 20_000;
const MOST_SECONDS_COUNTING_AHEAD = 0.5;

export function sizeOf(rows: unknown): Size {
  if (Array.isArray(rows)) return { rows: rows.length };
  return rows instanceof RowFile ? { file: rows } : {};
}

/** Of files that are read one after another, each counted as an equal part. */
export function sizeOfAll(...sources: unknown[]): Size {
  const shares = (): number[] => sources.map((rows) => sizeOf(rows).file?.shareRead ?? 0);
  return {
    file: {
      get shareRead(): number {
        return shares().reduce((sum, share) => sum + share) / sources.length;
      },
    },
  };
}

/** Times one call's stages, and tells of those that are slow. Nothing that it learns reaches a result. */
export class Pace {
  private readonly started: number;
  private stage: Stage | undefined;
  private lastTold = -Infinity;
  private hasForeseenRows = false;

  constructor(
    private readonly onSlow?: PaceOptions['onSlow'],
    private readonly now = (): number => performance.now() / 1000,
  ) {
    this.started = now();
  }

  begin(name: StageName, size: Size = {}): this {
    this.stage = { ...size, name, started: this.now(), done: 0, arrived: 0, isTold: false };
    return this;
  }

  /** That so many more rows are done, by this recipe. */
  advance(rows: number, recipe?: Recipe): void {
    const { stage, onSlow } = this;
    if (!stage || !onSlow) return;
    stage.done += rows;
    stage.recipe = recipe ?? stage.recipe;
    const now = this.now();
    const spent = now - stage.started;
    if (now - this.started < SECONDS.quiet || spent < SECONDS.toJudgeAStage) return;
    if (stage.isTold && now - this.lastTold < SECONDS.betweenNotices) return;
    const share = shareOf(stage);
    const left = (share > 0 && share < 1 && Math.round((spent * (1 - share)) / share)) || null;
    // The last rows can be the dearest, so a stage that seems all but done is not trusted for long.
    const seemsDone = share > 0 && left === null;
    if (stage.done === stage.rows || (seemsDone && spent < SECONDS.toFinishUntold)) return;
    [stage.isTold, this.lastTold] = [true, now];
    const counted = stage.done > 0 ? `${stage.done.toLocaleString('en-US')} rows in ` : '';
    const state = counted ? counted + duration(spent) : `${duration(spent)} so far`;
    onSlow(noticeOf(stage.name, left, state, stage.recipe));
  }

  /** Tells beforehand, and once, of rows that hold the thread so that nothing can be said during them. */
  foreseeRows(recipe: Recipe): void {
    const state = 'on a space this large, each row can take HiGHS seconds or minutes';
    if (this.stage && !this.hasForeseenRows)
      this.onSlow?.(noticeOf(this.stage.name, null, state, recipe));
    this.hasForeseenRows = true;
  }

  /** Keeps looking while a file or another thread is waited for. */
  async during<Result>(work: Promise<Result>): Promise<Result> {
    if (!this.onSlow) return work;
    let failure: { error: unknown } | undefined;
    const looks = setInterval(() => {
      try {
        this.advance(0);
      } catch (error) {
        failure ??= { error };
      }
    }, MILLISECONDS_BETWEEN_LOOKS);
    const result = await work.finally(() => clearInterval(looks));
    if (failure) throw failure.error;
    return result;
  }

  /**
   * Passes on one block of a file. The share read moves by whole blocks, so it tells how many rows there
   * are only beside a count of all in the block. They are counted ahead once rows prove slow.
   */
  counting<Row>(block: Iterable<Row>): Iterable<Row> {
    const { stage } = this;
    return this.onSlow && stage?.file?.shareRead ? this.countAhead(block, stage) : block;
  }

  private *countAhead<Row>(block: Iterable<Row>, stage: Stage): Generator<Row> {
    let ahead: Row[] | undefined;
    const started = this.now();
    let [seenDone, until] = [stage.done, Infinity];
    for (const row of block) {
      stage.arrived++;
      if (until === Infinity && stage.done !== seenDone) {
        seenDone = stage.done;
        if (this.now() - started >= SECONDS.toJudgeAStage)
          [ahead, until] = [[], this.now() + MOST_SECONDS_COUNTING_AHEAD];
      }
      if (!ahead) yield row;
      else if (ahead.push(row) >= MOST_ROWS_COUNTED_AHEAD || this.now() > until) {
        yield* ahead;
        ahead = undefined;
      }
    }
    stage.estimatedRows = stage.arrived / stage.file!.shareRead!;
    yield* ahead ?? [];
  }
}

interface Stage extends Size {
  readonly name: StageName;
  readonly started: number;
  done: number;
  arrived: number;
  estimatedRows?: number;
  recipe?: Recipe;
  isTold: boolean;
}

function shareOf({ name, done, rows, estimatedRows, file }: Stage): number {
  return name === 'reading' && file
    ? (file.shareRead ?? 0)
    : done / (rows ?? estimatedRows ?? Infinity);
}
