import type { MonitorReport } from '@hedgeset/monitor';
import { count, LineChart, minuteOf, percent, Table } from '@hedgeset/views';
import type { JSX } from 'preact';

type Feedback = MonitorReport['feedback'];
type Stretch = Feedback['history'][number];

/** The coverage of fewer rows is mostly chance, and that of one row is 0 or 100%. */
const LEAST_ROWS_A_STRETCH = 50;

const joined = (earlier: Stretch, later: Stretch): Stretch => ({
  at: later.at,
  rows: earlier.rows + later.rows,
  answered: earlier.answered + later.answered,
  covered: earlier.covered + later.covered,
});

function stretchesOf(history: readonly Stretch[]): Stretch[] {
  const stretches: Stretch[] = [];
  const lastIsShort = (): boolean =>
    (stretches.at(-1)?.answered ?? Infinity) < LEAST_ROWS_A_STRETCH;
  for (const point of history)
    stretches.push(lastIsShort() ? joined(stretches.pop()!, point) : point);
  if (stretches.length > 1 && lastIsShort()) {
    const [earlier, later] = stretches.splice(-2);
    stretches.push(joined(earlier, later));
  }
  return stretches.filter(({ answered }) => answered > 0);
}

export function CoverageHistory({ feedback }: { feedback: Feedback }): JSX.Element | null {
  const { history, promised } = feedback;
  const stretches = stretchesOf(history);
  if (stretches.length === 0) return null;
  // An older database may have counted rows before it kept a history.
  const start = history.reduce((before, { rows }) => before - rows, feedback.rows);
  let end = start;
  const steps = stretches.flatMap(({ rows, answered, covered }) => [
    [end, covered / answered] as const,
    [(end += rows), covered / answered] as const,
  ]);
  const period = [...new Set([history[0].at, history.at(-1)!.at].map(minuteOf))].join(' to ');
  return (
    <section class="card">
      <h2>Coverage over time</h2>
      <p class="muted">{period}, UTC.</p>
      <div class="columns">
        <LineChart
          title="Coverage of each stretch of feedback"
          xName="rows fed back"
          isShare
          series={[
            { name: 'measured', points: steps },
            { name: 'promised', isGuide: true, points: [start, end].map((x) => [x, promised]) },
          ]}
        />
        <div class="is-short">
          <Table
            label="Coverage over time"
            head={['Until (UTC)', 'Rows', 'Coverage']}
            rows={stretches
              .toReversed()
              .map(({ at, rows, answered, covered }) => [
                minuteOf(at),
                count(rows),
                percent(covered / answered),
              ])}
          />
        </div>
      </div>
    </section>
  );
}
