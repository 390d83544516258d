import type { JobView } from '@hedgeset/api';
import { count } from '@hedgeset/views';
import type { JSX } from 'preact';
import { followJob, OUT_OF_TOUCH } from './jobs';
import { post } from './service';
import { useAction } from './use-action';
import type { VersionReport } from './version-report';

function rowsInWords({ feedback, canAdaptFromFeedback }: VersionReport): string {
  const { rows, keptRows, usableRows, neededRows } = feedback;
  if (rows > 0 && keptRows === 0) return 'This service has kept none of the rows fed back.';
  const which = usableRows < keptRows ? 'fed back after the alarm' : 'fed back';
  return canAdaptFromFeedback
    ? `Calibrates a new version, with the same settings, on most of the ${count(usableRows)} kept rows that were ${which}. They must be a fair sample of the traffic. It is not live until you promote it.`
    : `This needs at least ${count(neededRows)} rows ${which}, and has ${count(usableRows)}.`;
}

export function AdaptPanel({
  path,
  version,
  report,
  onAdded,
}: {
  path: string;
  version: number;
  report: VersionReport;
  onAdded: () => void;
}): JSX.Element {
  const { run, isBusy, outcome } = useAction();
  const adapt = (): void =>
    run(async (say) => {
      const body = { from: 'feedback', live: false };
      const { result } = await followJob(
        await post<JobView>(`${path}/adapt?version=${version}`, body),
        ({ progress }) => say(`Calibrating: ${count(progress.rows)} rows done`),
        () => say(OUT_OF_TOUCH),
      );
      onAdded();
      return `Stored version ${result!.version}. Choose it under Versions to look at it and promote it.`;
    });
  return (
    <div class="adapt">
      <div>
        <button disabled={isBusy || !report.canAdaptFromFeedback} onClick={adapt}>
          Adapt from feedback
        </button>
        <small>{rowsInWords(report)}</small>
      </div>
      {outcome}
    </div>
  );
}
