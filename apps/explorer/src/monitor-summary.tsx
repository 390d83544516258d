import type { VersionView } from '@hedgeset/api';
import type { MonitorReport } from '@hedgeset/monitor';
import { count, exactPercent, interval, orDash, percent, Stat } from '@hedgeset/views';
import type { JSX } from 'preact';

export function MonitorSummary({
  report: { rows, answeredShare, feedback, alarms },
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
        <Stat name="Promise" value={exactPercent(feedback.promised)} />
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
          {canAdapt && ' The API’s adapt route can recalibrate for it without labels.'}
        </p>
      )}
      {!alarms.coverage.fired && !alarms.shift.fired && (
        <p class="notice is-good">Neither alarm has fired.</p>
      )}
    </>
  );
}
