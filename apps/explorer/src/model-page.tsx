import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { VersionView } from '@hedgeset/api';
import type { MonitorReport } from '@hedgeset/monitor';
import { Bar, count, interval, orDash, percent, Stat, Table } from '@hedgeset/views';
import { VERSION_HEAD, versionCells } from './models-page';
import { call, useLoaded } from './service';
import { Pending } from './states';

const CLASSES_SHOWN = 12;

export function ModelPage({ name }: { name: string }): JSX.Element {
  const path = `v1/models/${encodeURIComponent(name)}`;
  const [pinned, setPinned] = useState<number>();
  const [attempt, setAttempt] = useState(0);
  const [failure, setFailure] = useState<string>();
  const refresh = (): void => setAttempt(attempt + 1);
  const loaded = useLoaded(
    async (signal) => {
      const { versions } = await call<{ versions: VersionView[] }>(`${path}/versions`, { signal });
      const shown =
        versions.find(({ version }) => version === pinned) ?? versions[versions.length - 1];
      return {
        versions,
        shown,
        report: await call<MonitorReport>(`${path}/monitor?version=${shown.version}`, { signal }),
      };
    },
    [pinned, attempt],
  );
  if (loaded.value === undefined)
    return (
      <>
        <h1>{name}</h1>
        <Pending loaded={loaded} doing="Loading the model…" retry={refresh} />
      </>
    );

  const { versions, shown, report } = loaded.value;
  async function download(): Promise<void> {
    const file = await call<object>(`${path}/file?version=${shown.version}`);
    const href = URL.createObjectURL(
      new Blob([JSON.stringify(file)], { type: 'application/json' }),
    );
    Object.assign(document.createElement('a'), { href, download: `${name}.json` }).click();
    URL.revokeObjectURL(href);
  }
  const rows = versions.toReversed().map((view) => [
    <label>
      <input
        type="radio"
        name="version"
        checked={view === shown}
        onChange={() => setPinned(view.version)}
      />{' '}
      Version {view.version}
    </label>,
    ...versionCells(view),
  ]);
  return (
    <>
      <h1>{name}</h1>
      <p class="muted">{shown.guarantee.statement}</p>
      {shown.forecast?.answeredShare !== undefined && (
        <p class="muted">
          It answered {percent(shown.forecast.answeredShare)} of a sample of its calibration rows,
          and said “not sure” on the rest.
        </p>
      )}
      {shown.warnings.map((warning) => (
        <p class="notice">{warning}</p>
      ))}
      <section class="card">
        <div class="toolbar">
          <h2>Versions</h2>
          <button
            onClick={() => void download().catch((error: Error) => setFailure(error.message))}
          >
            Download version {shown.version}
          </button>
        </div>
        {failure && (
          <p class="notice is-bad" role="alert">
            {failure}
          </p>
        )}
        <Table label="Versions" head={['Version', ...VERSION_HEAD]} rows={rows} />
      </section>
      <section class="card">
        <div class="toolbar">
          <h2>Monitor of version {shown.version}</h2>
          <button onClick={refresh}>Refresh</button>
        </div>
        <Monitor report={report} version={shown} />
      </section>
    </>
  );
}

function Monitor({
  report: { rows, answeredShare, mix, feedback, alarms },
  version: { abstention, canAdapt },
}: {
  report: MonitorReport;
  version: VersionView;
}): JSX.Element {
  if (rows + feedback.rows === 0)
    return (
      <p class="muted">
        No traffic yet. Predictions feed the class mix, and feedback with true labels feeds the
        coverage.
      </p>
    );
  const answered = Math.round(feedback.rows * (feedback.answeredShare ?? 0));
  const commonest = [...(mix?.classes.keys() ?? [])]
    .sort((a, b) => mix!.estimate[b] - mix!.estimate[a])
    .slice(0, CLASSES_SHOWN);
  return (
    <>
      <dl class="stats">
        <Stat name="Rows predicted" value={count(rows)} />
        {abstention && (
          <Stat
            name="Answered"
            value={orDash(answeredShare, percent)}
            note={
              feedback.answeredShare === null
                ? undefined
                : `${percent(feedback.answeredShare)} of the feedback`
            }
          />
        )}
        <Stat
          name="Coverage"
          value={orDash(feedback.coverage, percent)}
          note={
            answered > 0
              ? `${interval(feedback.coverageInterval)}, on ${count(answered)} ${abstention ? 'answered rows' : 'labels'}`
              : `no feedback ${feedback.rows > 0 ? 'on an answered row ' : ''}yet`
          }
        />
        <Stat name="Promise" value={percent(feedback.promised)} />
      </dl>
      {alarms.coverage.fired && (
        <p class="notice is-bad">
          Coverage is below the promise: the alarm fired at label{' '}
          {count(alarms.coverage.firedAtRow!)}.
        </p>
      )}
      {alarms.shift.fired && (
        <p class="notice is-bad">
          The class mix has shifted: the alarm fired at row {count(alarms.shift.firedAtRow!)}.
          {canAdapt && ' The adapt route recalibrates for it.'}
        </p>
      )}
      {!alarms.coverage.fired && !alarms.shift.fired && (
        <p class="notice is-good">Neither alarm has fired.</p>
      )}
      {mix && rows > 0 && (
        <Table
          label="Class mix"
          head={['Class', 'Times predicted', 'Share now', '']}
          rows={commonest.map((k) => [
            mix.names[k],
            count(mix.predictedCounts[k]),
            percent(mix.estimate[k]),
            <Bar share={mix.estimate[k] / mix.estimate[commonest[0]]} />,
          ])}
        />
      )}
    </>
  );
}
