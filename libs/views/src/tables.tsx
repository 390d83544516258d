import type { Evaluation, Slice } from '@hedgeset/public';
import type { LabelFigures, RecallFigures } from '@hedgeset/evaluation';
import { labelTable } from './label-table';
import type { ComponentChildren, JSX } from 'preact';
import { amount, count, exactPercent, interval, orDash, percent } from './format';

/** A phone has room for a name and this many columns beside it. */
const MOST_BESIDE = 3;

export function Table({
  head,
  rows,
  label,
  hasPlot,
  mostAcross = 4,
}: {
  head: readonly string[];
  rows: readonly (readonly ComponentChildren[])[];
  label: string;
  /** The last column is a picture, which gets a line of its own on a phone. */
  hasPlot?: boolean;
  /** How many cells share a line below the name on a phone. */
  mostAcross?: 2 | 4;
}): JSX.Element {
  const figures = head.length - (hasPlot ? 2 : 1);
  const perLine = Math.ceil(figures / Math.ceil(figures / mostAcross));
  // A header of several lines is hard to match to its cells, so each then carries its own name.
  const isNamed = figures > perLine;
  const look = `is-wide figures-${perLine}${hasPlot ? ' has-plot' : ''}${isNamed ? ' is-named' : ''}`;
  return (
    <div class="scrolls" tabIndex={0} role="region" aria-label={label}>
      <table class={head.length - 1 > MOST_BESIDE ? look : undefined}>
        <thead>
          <tr>
            {head.map((name) => (
              <th scope="col">{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([first, ...rest]) => (
            <tr>
              <th scope="row">{first}</th>
              {rest.map((cell, column) => (
                <td data-name={isNamed ? head[column + 1] : undefined}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Stat({
  name,
  value,
  note,
}: {
  name: string;
  value: string;
  note?: string;
}): JSX.Element {
  return (
    <div class="stat">
      <dt>{name}</dt>
      <dd>
        <strong>{value}</strong>
        {note && <small>{note}</small>}
      </dd>
    </div>
  );
}

export function Bar({ share }: { share: number }): JSX.Element {
  return (
    <svg class="strip" aria-hidden="true">
      <rect class="fill" y="15%" height="70%" rx={2} width={percent(share)} />
    </svg>
  );
}

/** Each slice's coverage and interval, against a line at the target. A slice may have no answered row. */
export function SliceTable({
  by,
  slices,
  target,
}: {
  by: string;
  slices: readonly (Slice & { readonly answeredShare?: number })[];
  target: number;
}): JSX.Element {
  const least = Math.min(
    target - 0.1,
    ...slices.flatMap(({ coverage, coverageInterval }) =>
      coverage === null ? [] : coverageInterval[0],
    ),
  );
  const at = (share: number): string => percent(0.03 + (0.94 * (share - least)) / (1 - least));
  const answered = slices.some(({ answeredShare = 1 }) => answeredShare < 1) ? ['Answered'] : [];
  const rows = slices.map(
    ({ name, rows: size, answeredShare = 1, coverage, coverageInterval, meanSize }) => [
      name,
      count(size),
      ...answered.map(() => percent(answeredShare)),
      orDash(meanSize, amount),
      orDash(coverage, percent),
      orDash(coverage, () => interval(coverageInterval)),
      coverage !== null && (
        <svg class={`strip ${coverageInterval[1] < target ? 'is-bad' : ''}`} aria-hidden="true">
          <line class="guide" x1={at(target)} x2={at(target)} y1="0" y2="100%" />
          <line
            class="whisker"
            x1={at(coverageInterval[0])}
            x2={at(coverageInterval[1])}
            y1="50%"
            y2="50%"
          />
          <circle class="fill" cx={at(coverage)} cy="50%" r={4} />
        </svg>
      ),
    ],
  );
  return (
    <Table
      label={`Coverage by ${by}`}
      hasPlot
      head={[
        by,
        'Rows',
        ...answered,
        'Mean size',
        'Coverage',
        '95% interval',
        `Against ${exactPercent(target)}`,
      ]}
      rows={rows}
    />
  );
}

/** Nothing unless several labels are true. */
export function RecallStats({ recall, precision = null }: RecallFigures): JSX.Element | null {
  return recall === undefined ? null : (
    <>
      <Stat name="Recall" value={percent(recall)} note="of a row's labels" />
      <Stat name="Precision" value={orDash(precision, percent)} note="of the sets' classes" />
    </>
  );
}

export function LabelTable({ labels }: { labels: readonly LabelFigures[] }): JSX.Element {
  const [head, ...rows] = labelTable(labels);
  return <Table label="Recall and precision by label" head={head} rows={rows} />;
}

/** Nothing where no row is answered. */
export function ReadabilityStats({
  medianSize,
  singletonShare = 0,
  meanNodes,
  meanKeptFraction,
}: Partial<
  Pick<Evaluation, 'medianSize' | 'singletonShare' | 'meanNodes' | 'meanKeptFraction'>
>): JSX.Element | null {
  if (typeof medianSize !== 'number' || typeof meanNodes !== 'number') return null;
  if (meanKeptFraction !== undefined) return <Stat name="Mean holes" value={amount(meanNodes)} />;
  return (
    <>
      <Stat name="Median size" value={count(medianSize)} />
      <Stat name="Single answers" value={percent(singletonShare)} />
      <Stat name="Mean nodes" value={amount(meanNodes)} />
    </>
  );
}
