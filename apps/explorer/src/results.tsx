import type { JSX } from 'preact';
import type { Exploration, ExploredPoint } from '@hedgeset/evaluation';
import {
  amount,
  count,
  exactPercent,
  interval,
  LabelTable,
  LineChart,
  orDash,
  ReadabilityStats,
  RecallStats,
  percent,
  Stat,
  Table,
  type Series,
} from '@hedgeset/views';
import { reworded } from './controls';
import { Examples } from './examples';
import { isCode, type Data } from './inputs';

export function Results({
  exploration,
  epsilon,
  data,
}: {
  exploration: Exploration;
  epsilon: number;
  data: Data;
}): JSX.Element {
  const { points, space, abstains, calibrationRows, fitRows, warnings } = exploration;
  // Too few rows rule out the smallest rates.
  const now = points.find((at) => at.epsilon >= epsilon)!;
  const keepsCode = points.some((at) => at.meanKeptFraction !== undefined);
  const sizeName = keepsCode ? 'Code kept' : 'Mean size';
  const sizeOf = (at: ExploredPoint): number => at.meanKeptFraction ?? at.meanSize;
  const line = (name: string, value: (at: ExploredPoint) => number): Series => ({
    name,
    points: points.flatMap((at) => (value(at) === null ? [] : [[at.epsilon, value(at)] as const])),
  });
  return (
    <>
      {[...warnings, ...now.warnings].map((warning) => (
        <p class="notice">{reworded(warning, data).text}</p>
      ))}
      <section class="card">
        <dl class="stats" aria-live="polite">
          <Stat
            name={abstains ? 'Promise, if answered' : 'Promise'}
            value={exactPercent(1 - now.epsilon)}
            note={`from ${count(calibrationRows)} rows${fitRows > 0 ? `; ${count(fitRows)} set aside` : ''}`}
          />
          <Stat
            name="Coverage"
            value={orDash(now.coverage, percent)}
            note={
              now.answeredShare > 0
                ? `${interval(now.coverageInterval)}, on ${count(Math.round(now.rows * now.answeredShare))} of those rows`
                : 'no row is answered'
            }
          />
          {abstains ? (
            <Stat
              name="Answered"
              value={percent(now.answeredShare)}
              note="the rest are “not sure”"
            />
          ) : (
            <Stat
              name="Hardest fifth"
              value={percent(now.byDifficulty[0].coverage)}
              note={interval(now.byDifficulty[0].coverageInterval)}
            />
          )}
          <Stat
            name={sizeName}
            value={orDash(sizeOf(now), keepsCode ? percent : amount)}
            note={space}
          />
          <ReadabilityStats {...now} />
          <RecallStats {...now} />
        </dl>
        <div class="columns">
          <LineChart
            title="Coverage"
            isShare
            marked={now.answeredShare > 0 ? [now.epsilon, now.coverage] : undefined}
            series={[
              line(abstains ? 'answered rows' : 'all rows', (at) => at.coverage),
              ...(abstains
                ? []
                : [
                    {
                      ...line('hardest fifth', (at) => at.byDifficulty[0].coverage),
                      colour: 1,
                      dash: 1,
                    },
                  ]),
              { ...line('promised', (at) => 1 - at.epsilon), isGuide: true },
            ]}
          />
          {abstains ? (
            <LineChart
              title="Answered"
              isShare
              marked={[now.epsilon, now.answeredShare]}
              series={[line('answered', (at) => at.answeredShare)]}
            />
          ) : (
            <LineChart
              title={sizeName}
              isShare={keepsCode}
              isLog={!keepsCode}
              marked={[now.epsilon, sizeOf(now)]}
              series={[line('size', sizeOf)]}
            />
          )}
        </div>
      </section>
      <Examples
        exploration={exploration}
        lists={now.examples}
        limit={isCode(data) ? 'minKept' : 'maxSize'}
      />
      <section class="card">
        <h2>By difficulty, hardest rows first</h2>
        <Table
          label="Coverage by difficulty"
          head={[
            'Sureness',
            'Rows',
            ...(abstains ? ['Answered'] : []),
            keepsCode ? 'Nodes in holes' : 'Mean size',
            'Coverage',
            '95% interval',
          ]}
          rows={now.byDifficulty.map((band) => [
            band.name,
            count(band.rows),
            ...(abstains ? [percent(band.answeredShare)] : []),
            orDash(band.meanSize, amount),
            orDash(band.coverage, percent),
            band.answeredShare > 0 ? interval(band.coverageInterval) : '–',
          ])}
        />
      </section>
      {now.byLabel && (
        <section class="card">
          <h2>By label</h2>
          <LabelTable labels={now.byLabel} />
        </section>
      )}
    </>
  );
}
