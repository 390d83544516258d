import type { Exploration, ExploreProgress } from '@hedgeset/evaluation';
import { count } from '@hedgeset/views';
import type { JSX } from 'preact';
import type { Exploring } from './use-exploration';

const rowsUsed = ({ calibrationRows, fitRows }: Exploration): number => calibrationRows + fitRows;

function basisOf(exploration: Exploration): string {
  const { totalRows, fitRows } = exploration;
  if (rowsUsed(exploration) === totalRows) return `Figures from all ${count(totalRows)} rows.`;
  const sample = `${count(rowsUsed(exploration) - fitRows)} of ${count(totalRows - fitRows)} rows`;
  return `Figures from a sample of ${sample}${fitRows > 0 ? `, besides ${count(fitRows)} set aside` : ''}.`;
}

function doing(progress: ExploreProgress | undefined): string {
  if (progress === undefined) return 'Sending the rows…';
  const verb = { reading: 'Read', fitting: 'Preparing', measuring: 'Working on' }[progress.stage];
  return `${verb} ${count(progress.rows)} rows…`;
}

function whyNoMore({ status, refusal }: Exploring): string {
  if (status === 'stopped') return 'Stopped.';
  if (status === 'done') return 'That is as many as the explorer holds.';
  return refusal!.isOutOfTime
    ? 'A larger sample ran out of time.'
    : `A larger sample failed: ${refusal!.message}`;
}

/** What the figures below rest on, and how far the next ones are. */
export function WorkStatus({
  exploring,
  stop,
  retry,
}: {
  exploring: Exploring;
  stop: () => void;
  retry: () => void;
}): JSX.Element {
  const { status, exploration, isStale, progress } = exploring;
  const isWorking = status === 'working';
  const isWhole = exploration !== undefined && rowsUsed(exploration) === exploration.totalRows;
  const basis = !exploration
    ? 'No figures yet.'
    : isStale
      ? 'Out of date: these figures are for earlier settings.'
      : basisOf(exploration);
  return (
    <section class={`card work ${exploration && isStale ? 'is-stale' : ''}`}>
      <p>
        <strong role="status">{basis}</strong>
        <span class="muted">{isWorking ? doing(progress) : !isWhole && whyNoMore(exploring)}</span>
      </p>
      {isWorking && <button onClick={stop}>Stop</button>}
      {(status === 'stopped' || status === 'failed') && (
        <button onClick={retry}>Start again</button>
      )}
      {isWorking &&
        (progress?.stage === 'measuring' ? (
          <progress key="known" aria-label="Progress" value={progress.share} />
        ) : (
          <progress key="unknown" aria-label="Progress" />
        ))}
    </section>
  );
}
