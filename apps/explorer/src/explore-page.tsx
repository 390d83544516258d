import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { faultOf, LABELS, type Fault } from './controls';
import { DataPanel } from './data-panel';
import { CurrentFault, goTo } from './field';
import { formOf, loadDemo, NO_DATA, type Choices, type Data } from './inputs';
import { Results } from './results';
import { SavePanel } from './save-panel';
import { useLoaded } from './service';
import { SettingsPanel } from './settings-panel';
import { Empty, Failure, Pending } from './states';
import { useExploration } from './use-exploration';
import { WorkStatus } from './work-status';

const FIRST_CHOICES: Choices = {
  epsilon: 0.1,
  maxNodes: 2,
  rule: 'readable',
  delta: '',
  fit: 'auto',
  conditional: '',
  maxSize: '',
  minKept: '',
  outsideLabels: '',
};

export function ExplorePage({ keysGiven }: { keysGiven: number }): JSX.Element {
  const [own, setOwn] = useState<Data>();
  const [choices, setChoices] = useState(FIRST_CHOICES);
  const [attempt, setAttempt] = useState(0);
  const retry = (): void => setAttempt(attempt + 1);
  const [demoAttempt, setDemoAttempt] = useState(0);
  const demo = useLoaded(loadDemo, [demoAttempt]);
  const data = own ?? demo.value;
  const { epsilon, ...sent } = choices;
  const { stop, ...exploring } = useExploration(data?.files.scores && (() => formOf(data, sent)), [
    data,
    ...Object.values(sent),
    attempt,
  ]);
  const { status, exploration, isStale = false, refusal } = exploring;
  // A new key may mend what the last was refused.
  useEffect(() => {
    if (demo.error !== undefined) setDemoAttempt(demoAttempt + 1);
    if (status === 'failed') retry();
  }, [keysGiven]);
  const fault = data && refusal && !exploration ? faultOf(refusal, data) : undefined;
  const least = isStale ? undefined : exploration?.points[0].epsilon;
  const tooStrict: Fault | undefined =
    least !== undefined && least > epsilon
      ? {
          control: 'epsilon',
          text: `The rows ${status === 'working' ? 'so far ' : ''}are too few for ε = ${epsilon}, so the figures are for ε = ${least}.`,
        }
      : undefined;

  function results(): JSX.Element {
    if (data === undefined) {
      const again = (): void => setDemoAttempt(demoAttempt + 1);
      return <Pending loaded={demo} doing="Loading the demo…" retry={again} />;
    }
    if (!data.files.scores)
      return (
        <Empty title="No scores yet">
          Drop a file of scores anywhere on the page: .npy, .npz, CSV, Excel, Parquet or JSON.
        </Empty>
      );
    if (fault?.control) {
      const { control } = fault;
      return (
        <Empty title="That did not work">
          <button onClick={() => goTo(control)}>See why, at “{LABELS[control]}”</button>
        </Empty>
      );
    }
    if (fault) return <Failure text={fault.text} retry={retry} />;
    return (
      <>
        <WorkStatus exploring={exploring} stop={stop} retry={retry} />
        {exploration && (
          <div class={`figures ${isStale ? 'is-stale' : ''}`}>
            <Results exploration={exploration} epsilon={epsilon} data={data} />
          </div>
        )}
      </>
    );
  }

  return (
    <CurrentFault.Provider value={fault ?? tooStrict}>
      <h1>Explore</h1>
      <p class="muted">
        {own
          ? 'Move ε and m, look at the sets, and save the model when you like them.'
          : 'The demo: a small classifier reads a dictionary definition and says what kind of thing it is. Drop in your own scores at any time.'}
      </p>
      <div class="workbench">
        <SettingsPanel
          data={data}
          choices={choices}
          choose={(change) => setChoices((current) => ({ ...current, ...change }))}
        />
        <div class="results" data-status={status}>
          {results()}
        </div>
        <DataPanel
          data={data ?? { ...NO_DATA, isDemo: true }}
          onChange={setOwn}
          onDemo={() => setOwn(undefined)}
        />
        <SavePanel data={exploration && !isStale ? data : undefined} choices={choices} />
      </div>
    </CurrentFault.Provider>
  );
}
