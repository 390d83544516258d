import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Exploration } from '@hedgeset/evaluation';
import { DataPanel } from './data-panel';
import { formOf, hasNodes, loadDemo, NO_DATA, type Choices, type Data } from './inputs';
import { PromiseFields } from './promise-fields';
import { Results } from './results';
import { SavePanel } from './save-panel';
import { call, pause, useLoaded } from './service';
import { Empty, Pending } from './states';

/** Lets a slider come to rest before the rows are sent again. */
const SETTLE_MILLISECONDS = 150;

export function ExplorePage(): JSX.Element {
  const [own, setOwn] = useState<Data>();
  const [choices, setChoices] = useState<Choices>({
    epsilon: 0.1,
    maxNodes: 2,
    rule: 'price',
    delta: '',
    fit: 'auto',
    conditional: '',
    maxSize: '',
    minKept: '',
  });
  const [attempt, setAttempt] = useState(0);
  const demo = useLoaded(loadDemo, [attempt]);
  const data = own ?? demo.value;
  const { epsilon: wanted, ...sent } = choices;
  const loaded = useLoaded(
    async (signal) => {
      await pause(SETTLE_MILLISECONDS);
      if (!data?.files.scores) return undefined;
      return call<Exploration>('explorer/explore', {
        method: 'POST',
        body: formOf(data, sent),
        signal,
      });
    },
    [data, ...Object.values(sent), attempt],
  );
  const choose = (change: Partial<Choices>): void =>
    setChoices((current) => ({ ...current, ...change }));

  const exploration = data?.files.scores && loaded.value;
  const epsilons = exploration?.points.map(({ epsilon }) => epsilon) ?? [wanted];
  const point = Math.max(
    0,
    epsilons.findIndex((epsilon) => epsilon >= wanted),
  );
  // Too few rows rule out the smallest rates.
  useEffect(() => choose({ epsilon: epsilons[point] }), [epsilons[point]]);

  return (
    <>
      <h1>Explore</h1>
      <p class="muted">
        {own
          ? 'Move ε and m, look at the sets, and save the model when you like them.'
          : 'The demo: a small classifier reads a dictionary definition and says what kind of thing it is. Drop in your own scores at any time.'}
      </p>
      <div class="workbench">
        <section class="card">
          <h2>Settings</h2>
          <label class="field">
            <span>
              Allowed miss rate, ε <strong>{epsilons[point]}</strong>
            </span>
            <input
              type="range"
              min={0}
              max={epsilons.length - 1}
              value={point}
              disabled={!exploration}
              aria-valuetext={String(epsilons[point])}
              onInput={(event) => choose({ epsilon: epsilons[event.currentTarget.valueAsNumber] })}
            />
          </label>
          <label class="field">
            <span>
              Most nodes in a set, m{' '}
              <strong>{!data || hasNodes(data) ? sent.maxNodes : 'no cap'}</strong>
            </span>
            <input
              type="range"
              min={1}
              max={8}
              value={sent.maxNodes}
              disabled={data && !hasNodes(data)}
              onInput={(event) => choose({ maxNodes: event.currentTarget.valueAsNumber })}
            />
          </label>
          <PromiseFields data={data} choices={choices} choose={choose} />
        </section>
        <div class="results" aria-busy={loaded.isLoading && Boolean(exploration)}>
          {exploration ? (
            <Results exploration={exploration} point={point} />
          ) : own && !own.files.scores ? (
            <Empty title="No scores yet">
              Add a file of scores: .npy, .npz, CSV, Excel, Parquet or JSON.
            </Empty>
          ) : (
            <Pending
              loaded={data ? loaded : demo}
              doing="Calibrating…"
              retry={() => setAttempt(attempt + 1)}
            />
          )}
        </div>
        <DataPanel
          data={data ?? { ...NO_DATA, isDemo: true }}
          onChange={setOwn}
          onDemo={() => setOwn(undefined)}
        />
        <SavePanel
          form={
            exploration && !loaded.isLoading
              ? () => formOf(data, { ...choices, epsilon: epsilons[point] })
              : undefined
          }
        />
      </div>
    </>
  );
}
