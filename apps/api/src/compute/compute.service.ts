import { on } from 'node:events';
import { Readable } from 'node:stream';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { SlowNotice } from '@hedgeset/public';
import type { Client } from '../http/client';
import type { Sent } from '../http/json-body';
import { Settings } from '../settings';
import type { StoredModel } from '../storage/models.repository';
import type { Tasks } from './compute.worker';
import type { DatasetTask } from './dataset-tasks';
import { Lane, type LaneOptions } from './lane';
import type { PostedLine } from './post-line';
import type { Predicted, StreamTask } from './prediction-tasks';

export type RequestLane = 'quick' | 'small' | 'heavy';

type InLines = 'exploreStream' | 'estimateStream';
type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;
/** A task is handed its `body` parsed and checked, however it was sent. */
type Sending<Given> = { [Key in keyof Given]: Key extends 'body' ? Sent<Given[Key]> : Given[Key] };

/** Keeps heavy work, HiGHS included, off the event loop. Work past its time is refused, never cut short. */
@Injectable()
export class ComputeService implements OnApplicationShutdown {
  private readonly lanes: Record<RequestLane | 'streams' | 'explorer' | 'jobs', Lane>;

  constructor({ limits }: Settings) {
    const lane = (work: LaneOptions['work'], isBackground = true): Lane =>
      new Lane(limits, {
        threads: limits.threads,
        isBackground,
        work,
        timeLimit: 'requestSeconds',
      });
    this.lanes = {
      quick: lane('light', false),
      small: lane('light'),
      heavy: lane('bulky'),
      streams: lane('bulky'),
      explorer: lane('light'),
      jobs: new Lane(limits, {
        threads: 1,
        isBackground: true,
        work: 'bulky',
        timeLimit: 'jobSeconds',
      }),
    };
  }

  /** The requests that have a thread or wait for one. */
  get waiting(): number {
    const { quick, small, heavy, streams, explorer } = this.lanes;
    return quick.busy + small.busy + heavy.busy + streams.busy + explorer.busy;
  }

  run<Name extends Exclude<keyof Tasks, 'calibrateDataset' | 'predictStream' | InLines>>(
    name: Name,
    input: Sending<Input<Name>>,
    client: Client,
    lane: RequestLane = 'heavy',
  ): Promise<Output<Name>> {
    return this.lanes[lane].run({ ...input, name }, client) as Promise<Output<Name>>;
  }

  /** The thread makes a batch only when it is asked for one, and each has the time limit to itself. */
  async *predictStream(
    input: Sending<Omit<StreamTask, 'port' | 'body'>> & { body?: Sent<StreamTask['body']> },
    client: Client,
    scoresWanted: () => number,
  ): AsyncGenerator<Predicted> {
    const { port1: port, port2 } = new MessageChannel();
    const clock = this.lanes.streams.newClock();
    const ended = new AbortController();
    const task = { ...input, name: 'predictStream', port: port2 } as const;
    const running = this.lanes.streams.run(task, client, clock, [port2]);
    void running.catch(() => undefined).then(() => ended.abort());
    try {
      const batches = on(port, 'message', { signal: ended.signal });
      port.postMessage(scoresWanted());
      for await (const [batch] of batches) {
        clock.pause();
        yield batch as Predicted;
        clock.restart();
        port.postMessage(scoresWanted());
      }
    } catch (error) {
      if (!ended.signal.aborted) throw error;
      await running;
    } finally {
      clock.pause();
      clock.stop(new Error('The stream was closed.'));
      port.close();
    }
  }

  /** The lines that a task posts. Each sample among them has the time limit to itself. */
  async *lines<Name extends InLines>(
    name: Name,
    input: Sending<Omit<Input<Name>, 'port'>>,
    client: Client,
  ): AsyncGenerator<Uint8Array> {
    const { port1: port, port2 } = new MessageChannel();
    const lane = name === 'exploreStream' ? this.lanes.explorer : this.lanes.heavy;
    const clock = lane.newClock();
    const lines = new Readable({ objectMode: true, read() {} });
    // Lines are taken as they come, so that a slow reader cannot make the work run out of time.
    const take = ({ text, isSample }: PostedLine): void => {
      if (isSample) clock.restart();
      lines.push(text);
    };
    port.on('message', take);
    const task = { ...input, name, port: port2 } as const;
    const running = lane.run(task, client, clock, [port2]).finally(() => {
      // The task's end can overtake its last lines.
      for (let left; (left = receiveMessageOnPort(port));) take(left.message as PostedLine);
      clock.pause();
      port.close();
      lines.push(null);
    });
    // It is awaited after the lines; until then a failure must not count as unhandled.
    running.catch(() => undefined);
    try {
      yield* lines;
      await running;
    } finally {
      clock.stop(new Error('The stream was closed.'));
    }
  }

  async calibrate(
    input: DatasetTask,
    signal: AbortSignal,
    onSlow: (notice: SlowNotice) => void,
  ): Promise<StoredModel> {
    const clock = this.lanes.jobs.newClock();
    // A job that is cancelled or handed back gets no time to finish.
    signal.addEventListener('abort', () => clock.stop(signal.reason));
    const { port1: port, port2: notices } = new MessageChannel();
    port.on('message', onSlow);
    try {
      const task = { ...input, name: 'calibrateDataset', notices } as const;
      return (await this.lanes.jobs.run(task, { id: 'jobs', gone: signal }, clock, [
        notices,
      ])) as StoredModel;
    } finally {
      port.close();
    }
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all(Object.values(this.lanes).map((lane) => lane.close()));
  }
}
