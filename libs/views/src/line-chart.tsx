import type { JSX } from 'preact';
import { exact, exactPercent } from './format';
import { logTicks, roundTicks } from './ticks';

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** Drawn as a dashed reference line. */
  readonly isGuide?: boolean;
  /** Series of one family share a colour, and differ in their dashes. */
  readonly colour?: number;
  readonly dash?: number;
}

interface Props {
  readonly title: string;
  readonly series: readonly Series[];
  /** The values are shares, and are written as percentages. */
  readonly isShare?: boolean;
  readonly xName?: string;
  readonly isLog?: boolean;
  readonly marked?: readonly [x: number, y: number];
}

const [WIDTH, HEIGHT] = [400, 230];
const [LEFT, RIGHT, TOP, BOTTOM] = [52, 24, 10, 44];
const DASHES = ['', '7 3', '2 3', '9 3 2 3'];

/** Values against epsilon, unless the axis is named. */
export function LineChart({
  title,
  series,
  isShare,
  xName = 'allowed miss rate, ε',
  isLog,
  marked,
}: Props): JSX.Element {
  const points = series.flatMap((line) => line.points);
  const range = (axis: 0 | 1): [number, number] => [
    Math.min(...points.map((p) => p[axis])),
    Math.max(...points.map((p) => p[axis])),
  ];
  const [low, high] = range(1);
  const usesLog = isLog && low >= 0.001 && high > 4 * low;
  const xTicks = roundTicks(...range(0));
  const yTicks = usesLog ? logTicks(low, high) : roundTicks(low, high);
  const along = (ticks: number[], value: number, warp = (v: number): number => v): number =>
    (warp(value) - warp(ticks[0])) / (warp(ticks[ticks.length - 1]) - warp(ticks[0]));
  const x = (value: number): number => LEFT + along(xTicks, value) * (WIDTH - LEFT - RIGHT);
  const y = (value: number): number =>
    HEIGHT -
    BOTTOM -
    along(yTicks, value, usesLog ? Math.log : undefined) * (HEIGHT - TOP - BOTTOM);
  const look = (line: Series): { class: string; 'stroke-dasharray': string } => ({
    class: line.isGuide ? 'guide' : `line colour-${(line.colour ?? 0) % 6}`,
    'stroke-dasharray': line.isGuide ? '4 4' : DASHES[(line.dash ?? 0) % DASHES.length],
  });
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <svg
        class="chart"
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`${title}, against ${xName}`}
      >
        {yTicks.map((tick) => (
          <g>
            <line class="grid" x1={LEFT} x2={WIDTH - RIGHT} y1={y(tick)} y2={y(tick)} />
            <text x={LEFT - 6} y={y(tick) + 4} text-anchor="end">
              {isShare ? exactPercent(tick) : exact(tick)}
            </text>
          </g>
        ))}
        {xTicks.map((tick) => (
          <text x={x(tick)} y={HEIGHT - BOTTOM + 19} text-anchor="middle">
            {exact(tick)}
          </text>
        ))}
        <text x={(LEFT + WIDTH - RIGHT) / 2} y={HEIGHT - 4} text-anchor="middle">
          {xName}
        </text>
        {series.map((line) => (
          <g {...look(line)}>
            <polyline points={line.points.map(([a, b]) => `${x(a)},${y(b)}`).join(' ')} />
            {line.points.length === 1 && (
              <circle cx={x(line.points[0][0])} cy={y(line.points[0][1])} r={3} />
            )}
          </g>
        ))}
        {marked && <circle class="marker" cx={x(marked[0])} cy={y(marked[1])} r={5} />}
      </svg>
      {series.length > 1 && (
        <ul class="legend">
          {series.map((line) => (
            <li>
              <svg viewBox="0 0 26 8" aria-hidden="true">
                <polyline {...look(line)} points="0,4 26,4" />
              </svg>
              {line.name}
            </li>
          ))}
        </ul>
      )}
    </figure>
  );
}
