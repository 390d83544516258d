import { rowsNeeded } from '@hedgeset/walk';
import { quote } from '@hedgeset/errors';
import { errorRatesFor, optionsIn, specOf } from '@hedgeset/model';
import type { MonitorState } from '@hedgeset/monitor';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { CalibrationRequest } from '../compute/dataset-tasks';
import { withoutFirstRows } from '../compute/row-frames';
import { cannotAdapt, notFound, Problem } from '../http/problem';
import type { AdaptDto } from '../http/requests.dto';
import { JobsService } from '../jobs/jobs.service';
import type { OpenModel } from '../models/model-cache.service';
import { Log } from '../operations/log';
import { Settings, variableOf } from '../settings';
import { DatasetsRepository } from '../storage/datasets.repository';
import { FeedbackRepository } from '../storage/feedback.repository';
import type { JobView } from '../storage/jobs.repository';
import { ModelsRepository } from '../storage/models.repository';
import { defaultWindow } from './default-window';

export interface WindowReport {
  /** Of those fed back to this version. */
  readonly keptRows: number;
  /** Those of them that `adapt` draws on by default. */
  readonly usableRows: number;
  /** The fewest that the promise can rest on. */
  readonly neededRows: number;
}

/** The rows of a version's feedback from `first` on. */
interface Stretch {
  readonly first: number;
  readonly words: string;
}

type Choice = Pick<AdaptDto, 'traffic' | 'since' | 'last'>;

const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)$/;

const invalid = (detail: string): Problem => new Problem(400, 'invalid_request', detail);

/**
 * Calibrates on the rows that were fed back to a version. Those of other versions are never taken:
 * they may be another classifier's scores, or the same rows again.
 */
@Injectable()
export class FeedbackWindowService implements OnModuleInit {
  constructor(
    private readonly feedback: FeedbackRepository,
    private readonly datasets: DatasetsRepository,
    private readonly models: ModelsRepository,
    private readonly jobs: JobsService,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    await this.feedback
      .trimAll()
      .catch((error: unknown) => this.log.failure('kept feedback could not be trimmed', error));
  }

  get isOn(): boolean {
    return this.settings.limits.feedbackRows > 0;
  }

  async report(open: OpenModel, state: MonitorState): Promise<WindowReport> {
    const oldest = await this.oldestKept(open, state);
    const fresh = open.monitor.labelledBeforeFresh(state) ?? 0;
    const { epsilon, delta } = open.model.guarantee;
    return {
      keptRows: state.labelled - oldest,
      usableRows: state.labelled - Math.max(oldest, fresh),
      neededRows: rowsNeeded({ epsilon, delta: delta ?? undefined }),
    };
  }

  async adapt(open: OpenModel, state: MonitorState, asked: AdaptDto): Promise<JobView> {
    if (
      (asked.shiftMethod ?? asked.intervals ?? asked.shiftGroups ?? asked.priorCorrect) !==
      undefined
    )
      throw invalid(
        'Adapting from feedback has no target. Leave out shiftMethod, intervals, shiftGroups and priorCorrect.',
      );
    if (!this.isOn)
      throw cannotAdapt(`This server keeps no feedback, as ${variableOf('feedbackRows')} is 0.`);
    const stored = await this.models.read(open.id);
    if (stored === undefined) throw notFound(`model "${open.name}"`);
    const madeWith = stored.request
      ? (JSON.parse(stored.request) as CalibrationRequest)
      : undefined;
    const inherited = optionsIn(specOf(open.model.toJSON(), madeWith));
    const rates = errorRatesFor({
      epsilon: asked.epsilon ?? inherited.epsilon,
      delta: asked.delta ?? inherited.delta,
    });
    const stretch = await this.stretchFor(open, state, asked);
    const oldest = await this.oldestKept(open, state);
    const first = Math.max(oldest, stretch.first);
    const [rows, needed] = [state.labelled - first, rowsNeeded(rates)];
    if (rows < needed) {
      const advice = this.adviceFor(open, needed, first - oldest);
      throw cannotAdapt(
        `Adapting from feedback needs at least ${needed} rows, and ${rows} are kept of those fed back to version ${open.version} ${stretch.words}. ${advice}`,
      );
    }

    await this.jobs.checkRoom();
    const isNamed = (asked.traffic ?? asked.since ?? asked.last) !== undefined;
    const window = isNamed ? undefined : defaultWindow(stretch.first, first, state.labelled);
    const feedback = { version: open.version, stretch: stretch.words, window };
    // The job gets a copy, so that a rerun sees the same rows however the window has moved on.
    const datasetId = await this.datasets.create();
    try {
      await this.datasets.write(datasetId, 'base', [Buffer.from(stored.file)]);
      await this.datasets.write(datasetId, 'scores', this.rows(open, first, state.labelled));
      const request = { ...inherited, ...rates, live: asked.live, feedback };
      return await this.jobs.submit(open.name, datasetId, request, open.id);
    } catch (error) {
      await this.datasets.discard(datasetId).catch(() => undefined);
      throw error;
    }
  }

  private async oldestKept({ id }: OpenModel, { labelled }: MonitorState): Promise<number> {
    const first = this.isOn ? await this.feedback.firstRow(id) : undefined;
    return Math.min(labelled, first ?? labelled);
  }

  /** Rows before an alarm may be from before the change, and those that set it off were picked by their misses. */
  private async stretchFor(
    open: OpenModel,
    state: MonitorState,
    { traffic, since, last }: Choice,
  ): Promise<Stretch> {
    if ([traffic, since, last].filter((choice) => choice !== undefined).length > 1)
      throw invalid('Give only one of traffic, since and last.');
    const fresh = open.monitor.labelledBeforeFresh(state);
    const chosen = (first: number, words: string): Stretch => ({
      first,
      words: first < (fresh ?? 0) ? `${words}, reaching back before its alarm` : words,
    });
    if (last !== undefined) {
      if (last < 1) throw invalid(`last is ${last}; give a number of rows from 1.`);
      return chosen(state.labelled - last, 'most recently');
    }
    if (since !== undefined) {
      if (!ISO_TIME.test(since) || Number.isNaN(Date.parse(since)))
        throw invalid(`since is ${quote(since)}; give a time such as "2025-03-01T09:30:00Z".`);
      const time = new Date(since).toISOString();
      const first = (await this.feedback.firstRow(open.id, time)) ?? state.labelled;
      return chosen(Math.min(first, state.labelled), `since ${time}`);
    }
    if (traffic === 'all' || (traffic === undefined && fresh === null)) return chosen(0, 'so far');
    if (fresh !== null) return { first: fresh, words: 'after its alarm' };
    throw cannotAdapt(`No alarm has fired on version ${open.version}. Leave out traffic.`);
  }

  private adviceFor({ version }: OpenModel, needed: number, earlier: number): string {
    if (needed > this.settings.limits.feedbackRows)
      return `Raise ${variableOf('feedbackRows')}, or epsilon.`;
    if (earlier > 0)
      return `Feed back more. If some of the ${earlier} earlier rows are known to be from after the change, take them in with "since" or "last".`;
    return `Feed back more${version > 1 ? ', or adapt the version that got them with ?version=' : ''}.`;
  }

  private async *rows({ id }: OpenModel, from: number, to: number): AsyncGenerator<Buffer> {
    for await (const { first_row, bytes } of this.feedback.read(id, from, to))
      yield withoutFirstRows(Buffer.from(bytes), from - first_row);
  }
}
