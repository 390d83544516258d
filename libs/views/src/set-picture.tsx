import type { JSX } from 'preact';
import type { ExampleView } from '@hedgeset/evaluation';
import type { SketchNode } from '@hedgeset/kinds';
import { count, percent } from './format';

/** One row's set: on its hierarchy, on an axis, or as code with holes. */
export function SetPicture({ view }: { view: ExampleView }): JSX.Element {
  const { set, caption, replies, words, bestGuess, withheld, truth, isCovered, sketch, axis } =
    view;
  const isCode = set.holes !== undefined;
  return (
    <article class="example">
      <header>
        <span class="muted">Row: {set.id}</span>
        {set.abstained ? (
          <span class="badge is-neutral">abstained</span>
        ) : (
          <span class={`badge ${isCovered ? 'is-good' : 'is-bad'}`}>
            {isCovered ? '✓ covered' : '✗ missed'}
          </span>
        )}
      </header>
      {caption && !isCode && <blockquote>{caption}</blockquote>}
      {isCode && set.abstained && caption && (
        <pre class="muted" tabIndex={0}>
          {caption}
        </pre>
      )}
      {replies && (!isCode || set.abstained) && <Replies {...replies} />}
      {isCode && !set.abstained ? <Code view={view} /> : <p class="answer">{words}</p>}
      {withheld !== undefined &&
        (isCode ? (
          <details>
            <summary>What was withheld</summary>
            <pre tabIndex={0}>{withheld}</pre>
          </details>
        ) : (
          <p class="muted">Withheld: {withheld}</p>
        ))}
      {bestGuess && <p class="muted">Best guess: {bestGuess}</p>}
      {sketch && (
        <ul class="tree">
          <Branch node={sketch} />
        </ul>
      )}
      {axis && <Axis view={view} axis={axis} />}
      {isCode ? (
        <details>
          <summary>The right code</summary>
          <pre>{truth}</pre>
        </details>
      ) : (
        <p class="muted">Truth: {truth}</p>
      )}
    </article>
  );
}

function Replies({ count: all, commonest }: NonNullable<ExampleView['replies']>): JSX.Element {
  const others = commonest.reduce((left, { times }) => left - times, all);
  return (
    <ul class="replies" aria-label="What the LLM said">
      <li class="muted">The LLM said{all === 0 && ' nothing'}</li>
      {commonest.map(({ text, times }) => (
        <li>
          {text === '' ? <i>nothing</i> : <q>{text}</q>}
          {times > 1 && <small> ×{times}</small>}
        </li>
      ))}
      {others > 0 && <li class="muted">and {count(others)} more</li>}
    </ul>
  );
}

function Branch({ node: { name, chosen, isTruth, children } }: { node: SketchNode }): JSX.Element {
  return (
    <li>
      <span class={chosen ? 'node is-chosen' : 'node'}>
        {name}
        {chosen && (
          <small>
            {' '}
            {chosen.size > 1 && `${count(chosen.size)} classes, `}
            {percent(chosen.mass, 0)}
          </small>
        )}
      </span>
      {isTruth && <span class="truth">◀ truth</span>}
      {children.length > 0 && (
        <ul>
          {children.map((child) => (
            <Branch node={child} />
          ))}
        </ul>
      )}
    </li>
  );
}

type AxisView = NonNullable<ExampleView['axis']>;

/** An axis of whole numbers, zoomed in on the set and the truth. */
function zoomed({ truth, ...whole }: AxisView, set: ExampleView['set']): Required<AxisView> {
  const ends = [truth, ...set.nodes.flatMap(({ from, to }) => [from!, to!])];
  const margin = Math.max(5, Math.round((Math.max(...ends) - Math.min(...ends)) / 6));
  const from = Math.max(whole.from, Math.min(...ends) - margin);
  const to = Math.min(whole.to, Math.max(...ends) + margin);
  const apart = [1, 2, 5]
    .flatMap((factor) => Array.from({ length: 9 }, (_, power) => factor * 10 ** power))
    .sort((a, b) => a - b)
    .find((size) => (to - from) / size <= 6)!;
  const ticks = Array.from({ length: 7 }, (_, i) => (Math.ceil(from / apart) + i) * apart)
    .filter((at) => at <= to)
    .map((at) => ({ at, text: String(at) }));
  return { from, to, truth, marks: { step: 1, truth: String(truth), ticks } };
}

function Axis({ view: { set, words }, axis }: { view: ExampleView; axis: AxisView }): JSX.Element {
  const {
    from: first,
    to: last,
    marks,
  } = axis.marks ? { ...axis, marks: axis.marks } : zoomed(axis, set);
  const { step, ticks } = marks;
  const at = (value: number): number =>
    0.05 + (0.9 * (value - first + step / 2)) / (last - first + step);
  const truth = percent(at(axis.truth), 2);
  return (
    <svg class="axis" role="img" aria-label={`${words}; the truth is ${marks.truth}`}>
      <line class="grid" x1="5%" x2="95%" y1={46} y2={46} />
      {set.nodes.map(({ from, to }) => (
        <rect
          class="fill"
          x={percent(at(from! - step / 2), 2)}
          width={percent(Math.max(0.004, at(to! + step) - at(from!)), 2)}
          y={26}
          height={20}
          rx={2}
        />
      ))}
      {ticks.map((tick) => (
        <text x={percent(at(tick.at), 2)} y={64} text-anchor="middle">
          {tick.text}
        </text>
      ))}
      <line class="pointer" x1={truth} x2={truth} y1={17} y2={50} />
      <text class="strong" x={truth} y={12} text-anchor="middle">
        {marks.truth}
      </text>
    </svg>
  );
}

function Code({ view: { set, caption } }: { view: ExampleView }): JSX.Element {
  const { completion = '', holes = [] } = set;
  return (
    <>
      <pre tabIndex={0}>
        <span class="muted">{caption}</span>
        {holes.map(({ start, original }, i) => [
          completion.slice(holes[i - 1]?.end ?? 0, start),
          <mark title={`The model wrote: ${original}`}>??</mark>,
        ])}
        {completion.slice(holes.at(-1)?.end ?? 0)}
      </pre>
      {set.keptFraction === 0 && (
        <p class="muted">Nothing is kept: the hole stands for any code.</p>
      )}
      {holes.length > 0 && (
        <details>
          <summary>What the model wrote</summary>
          <pre tabIndex={0}>
            {holes.map(({ start, original }, i) => [
              completion.slice(holes[i - 1]?.end ?? 0, start),
              <span class="was-cut">{original}</span>,
            ])}
            {completion.slice(holes.at(-1)?.end ?? 0)}
          </pre>
        </details>
      )}
      {holes.map(
        ({ original, alternatives }, i) =>
          alternatives && (
            <details>
              <summary>Hole {i + 1}: what the samples wrote</summary>
              {[original, ...alternatives].map((text) => (
                <pre tabIndex={0}>{text}</pre>
              ))}
            </details>
          ),
      )}
    </>
  );
}
