import type { MonitorReport } from '@hedgeset/monitor';
import { count, percent, Table } from '@hedgeset/views';
import type { JSX } from 'preact';

const CLASSES_SHOWN = 10;

/** The classes whose share of the predictions is furthest from what it was at calibration. */
export function ClassMoves({ mix }: { mix: NonNullable<MonitorReport['mix']> }): JSX.Element {
  const { noEvidence } = mix;
  const names = mix.names.concat(noEvidence ? 'No answer' : []);
  const calibrationShares = mix.calibrationShares.concat(noEvidence?.calibrationShare ?? []);
  const recentShares = mix.recentShares.concat(noEvidence?.recentShare ?? []);
  const moveOf = (k: number): number => recentShares[k] - calibrationShares[k];
  const moved = [...names.keys()]
    .filter((k) => calibrationShares[k] + recentShares[k] > 0)
    .sort((a, b) => Math.abs(moveOf(b)) - Math.abs(moveOf(a)))
    .slice(0, CLASSES_SHOWN);
  const largest = Math.abs(moveOf(moved[0])) || 1;
  // Among many classes, every share is a fraction of a percent.
  const digits = names.length > 100 ? 2 : 1;
  const rows = moved.map((k) => {
    const move = moveOf(k);
    const width = Math.abs(move) / largest / 2;
    return [
      names[k],
      percent(calibrationShares[k], digits),
      percent(recentShares[k], digits),
      `${move < 0 ? '−' : '+'}${Math.abs(100 * move).toFixed(digits)}`,
      <svg class="strip" aria-hidden="true">
        <rect
          class={move < 0 ? 'fill is-down' : 'fill'}
          x={percent(move < 0 ? 0.5 - width : 0.5)}
          y="15%"
          width={percent(width)}
          height="70%"
        />
        <line class="guide" x1="50%" x2="50%" y1="0" y2="100%" />
      </svg>,
    ];
  });
  return (
    <section class="card">
      <h2>Classes that moved most</h2>
      <p class="muted">
        Shares of the predicted class
        {moved.length < names.length &&
          `, for ${moved.length} of ${count(mix.names.length)} classes`}
        . Small moves are chance; the shift alarm says when they are not.
      </p>
      <Table
        label="Classes that moved most"
        head={['Class', 'At calibration', 'Recently', 'Move, in points', '']}
        rows={rows}
        hasPlot
      />
    </section>
  );
}
