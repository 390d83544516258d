import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { VersionView } from '@hedgeset/api';
import { percent } from '@hedgeset/views';
import { AdaptPanel } from './adapt-panel';
import { ClassMoves } from './class-moves';
import { reworded } from './controls';
import { CoverageHistory } from './coverage-history';
import { NO_DATA } from './inputs';
import { MonitorSummary } from './monitor-summary';
import { call, useLoaded } from './service';
import { Pending } from './states';
import type { VersionReport } from './version-report';
import { VersionsPanel } from './versions-panel';

export function ModelPage({ name }: { name: string }): JSX.Element {
  const path = `v1/models/${encodeURIComponent(name)}`;
  // Each new object loads the page again.
  const [wanted, setWanted] = useState<{ version?: number }>({});
  const refresh = (): void => setWanted((current) => ({ ...current }));
  const loaded = useLoaded(
    async (signal) => {
      const { versions } = await call<{ versions: VersionView[] }>(`${path}/versions`, { signal });
      const shown =
        versions.find(({ version }) => version === wanted.version) ??
        versions.find(({ live }) => live) ??
        versions.at(-1)!;
      return {
        versions,
        shown,
        report: await call<VersionReport>(`${path}/monitor?version=${shown.version}`, { signal }),
      };
    },
    [wanted],
  );
  if (loaded.value === undefined)
    return (
      <>
        <h1>{name}</h1>
        <Pending loaded={loaded} doing="Loading the model…" retry={refresh} />
      </>
    );

  const { versions, shown, report } = loaded.value;
  const { version, guarantee, forecast, warnings } = shown;
  return (
    <>
      <h1>{name}</h1>
      <p class="muted">{guarantee.statement}</p>
      {forecast?.answeredShare !== undefined && (
        <p class="muted">
          It answered {percent(forecast.answeredShare)} of a sample of its calibration rows, and
          said “not sure” on the rest.
        </p>
      )}
      {warnings.map((warning) => (
        <p class="notice">{reworded(warning, NO_DATA).text}</p>
      ))}
      <VersionsPanel
        path={path}
        versions={versions}
        shown={shown}
        chosen={(loaded.isLoading && wanted.version) || version}
        show={(version) => setWanted({ version })}
      />
      <section class="card">
        <div class="toolbar">
          <h2>Monitor of version {version}</h2>
          <button onClick={refresh}>Refresh</button>
        </div>
        <MonitorSummary report={report} version={shown} />
        <AdaptPanel key={version} path={path} version={version} report={report} onAdded={refresh} />
      </section>
      <CoverageHistory feedback={report.feedback} />
      {report.mix && report.rows > 0 && <ClassMoves mix={report.mix} />}
    </>
  );
}
