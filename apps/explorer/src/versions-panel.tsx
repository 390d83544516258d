import type { VersionView } from '@hedgeset/api';
import { Table } from '@hedgeset/views';
import type { JSX } from 'preact';
import { VERSION_HEAD, versionCells } from './models-page';
import { call, post } from './service';
import { useAction } from './use-action';

/** The first click of two may be answered before the second, which would then act on the next version. */
function dropRepeats(click: MouseEvent): void {
  if (click.detail > 1) click.stopPropagation();
}

export function VersionsPanel({
  path,
  versions,
  shown,
  chosen,
  show,
}: {
  path: string;
  versions: readonly VersionView[];
  shown: VersionView;
  /** It differs from the one shown while it loads. */
  chosen: number;
  /** Loads the page again, at this version. */
  show: (version: number) => void;
}): JSX.Element {
  const { run, isBusy, outcome } = useAction();
  const live = versions.find((view) => view.live);
  const makeLive = (route: string, body: object): void =>
    run(async () => {
      const { version } = await post<VersionView>(`${path}/${route}`, body);
      show(version);
      return `Version ${version} is now live.`;
    });
  async function download(): Promise<void> {
    const file = await call<object>(`${path}/file?version=${shown.version}`);
    const href = URL.createObjectURL(
      new Blob([JSON.stringify(file)], { type: 'application/json' }),
    );
    Object.assign(document.createElement('a'), { href, download: `${shown.name}.json` }).click();
    URL.revokeObjectURL(href);
  }
  const rows = versions.toReversed().map((view) => [
    <label>
      <input
        type="radio"
        name="version"
        checked={view.version === chosen}
        onChange={() => show(view.version)}
      />{' '}
      Version {view.version} {view.live && <span class="badge is-good">live</span>}
    </label>,
    ...versionCells(view),
  ]);
  return (
    <section class="card">
      <div class="toolbar">
        <h2>Versions</h2>
        <span class="buttons" onClickCapture={dropRepeats}>
          {!shown.live && (
            <button
              class="primary"
              disabled={isBusy}
              onClick={() => makeLive('promote', { version: shown.version })}
            >
              Promote version {shown.version}
            </button>
          )}
          {live && versions.length > 1 && (
            // With `from`, a page that is out of date cannot undo someone else's promotion.
            <button disabled={isBusy} onClick={() => makeLive('rollback', { from: live.version })}>
              Roll back from version {live.version}
            </button>
          )}
          <button disabled={isBusy} onClick={() => run(download)}>
            Download version {shown.version}
          </button>
        </span>
      </div>
      {outcome}
      {!live && <p class="notice">No version is live, so every request must name one.</p>}
      <Table label="Versions" head={['Version', ...VERSION_HEAD]} rows={rows} mostAcross={2} />
    </section>
  );
}
