import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Exploration, ExploredPoint } from '@hedgeset/evaluation';
import {
  amount,
  count,
  interval,
  LineChart,
  percent,
  SetPicture,
  Stat,
  type Series,
} from '@hedgeset/views';

export function Results({
  exploration,
  point,
}: {
  exploration: Exploration;
  point: number;
}): JSX.Element {
  const { points, examples, space, calibrationRows, warnings } = exploration;
  const [wanted, setRow] = useState(0);
  const row = Math.min(wanted, examples.length - 1);
  const now = points[point];
  const isCode = now.meanKeptFraction !== undefined;
  const sizeOf = (at: ExploredPoint): number => at.meanKeptFraction ?? at.meanSize;
  const line = (name: string, value: (at: ExploredPoint) => number): Series => ({
    name,
    points: points.map((at) => [at.epsilon, value(at)]),
  });
  const wholePercent = (share: number): string => percent(share, 0);
  const move = (by: number): void => setRow((row + by + examples.length) % examples.length);
  return (
    <>
      {warnings.map((warning) => (
        <p class="notice">{warning}</p>
      ))}
      <section class="card">
        <dl class="stats" aria-live="polite">
          <Stat
            name="Promise"
            value={wholePercent(1 - now.epsilon)}
            note={`from ${count(calibrationRows)} rows`}
          />
          <Stat
            name="Coverage"
            value={percent(now.coverage)}
            note={`${interval(now.coverageInterval)}, on ${count(now.rows)} others`}
          />
          <Stat
            name={isCode ? 'Code kept' : 'Mean size'}
            value={isCode ? percent(sizeOf(now)) : amount(sizeOf(now))}
            note={space}
          />
        </dl>
        <div class="columns">
          <LineChart
            title="Coverage"
            formatY={wholePercent}
            marked={[now.epsilon, now.coverage]}
            series={[
              line('measured', (at) => at.coverage),
              { ...line('promised', (at) => 1 - at.epsilon), isGuide: true },
            ]}
          />
          <LineChart
            title={isCode ? 'Code kept' : 'Mean size'}
            formatY={isCode ? wholePercent : amount}
            isLog={!isCode}
            marked={[now.epsilon, sizeOf(now)]}
            series={[line('size', sizeOf)]}
          />
        </div>
      </section>
      <section class="card">
        <div class="toolbar">
          <h2>
            Example {row + 1} of {examples.length}
          </h2>
          <span class="toolbar">
            <button onClick={() => move(-1)}>Previous</button>
            <button onClick={() => move(1)}>Next</button>
          </span>
        </div>
        <div aria-live="polite">
          <SetPicture view={examples[row].views[examples[row].viewAt[point]]} />
        </div>
      </section>
    </>
  );
}
