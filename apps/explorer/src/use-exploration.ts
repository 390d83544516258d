import type { Exploration, ExploreProgress } from '@hedgeset/evaluation';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { linesOf, pause, Refusal } from './service';

/** Lets a slider come to rest before the rows are sent again. */
const SETTLE_MILLISECONDS = 150;
/** A sample that a larger one follows within this time is never drawn, so quick work does not flicker. */
const HOLD_MILLISECONDS = 400;

interface Line {
  readonly progress?: ExploreProgress;
  readonly sample?: Exploration;
  readonly result?: Exploration;
  readonly error?: { readonly code: string; readonly detail: string };
}

export interface Exploring {
  readonly status: 'working' | 'done' | 'stopped' | 'failed';
  /** The figures of the largest sample so far. */
  readonly exploration?: Exploration;
  /** They are of earlier inputs. */
  readonly isStale?: boolean;
  readonly progress?: ExploreProgress;
  readonly refusal?: Refusal;
}

/** Explores again whenever `inputs` change. Hanging up on the earlier request stops its work. */
export function useExploration(
  form: (() => FormData) | undefined,
  inputs: readonly unknown[],
): Exploring & { stop: () => void } {
  const [state, setState] = useState<Exploring>({ status: 'working' });
  const stop = useRef(() => {});
  useLayoutEffect(() => {
    if (form === undefined) return setState({ status: 'working' });
    const controller = new AbortController();
    const { signal } = controller;
    const update = (change: Partial<Exploring>): void => {
      if (!signal.aborted) setState((current) => ({ ...current, ...change }));
    };
    let latest: Exploration | undefined;
    const showLatest = (): void => update({ exploration: latest, isStale: false });
    const end = (status: Exploring['status'], refusal?: Refusal): void => {
      showLatest();
      update({ status, refusal });
      controller.abort();
    };
    async function follow(): Promise<void> {
      await pause(SETTLE_MILLISECONDS);
      const request = { method: 'POST', body: form!(), signal };
      for await (const line of linesOf<Line>('explorer/explore', request)) {
        const { progress, sample, result, error } = line;
        if (error) throw new Refusal(error.detail, error.code);
        latest = result ?? sample ?? latest;
        if (result) return;
        if (sample) setTimeout(() => latest === sample && showLatest(), HOLD_MILLISECONDS);
        else update({ progress });
      }
      throw new Refusal('The service stopped answering.');
    }

    setState(({ exploration }) => ({ status: 'working', exploration, isStale: true }));
    stop.current = () => end('stopped');
    follow().then(
      () => end('done'),
      (refusal: Refusal) => end('failed', refusal),
    );
    return () => controller.abort();
  }, inputs);
  return { ...state, stop: () => stop.current() };
}
