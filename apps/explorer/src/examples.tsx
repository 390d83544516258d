import type { ExampleFilter, ExampleLists, Exploration } from '@hedgeset/evaluation';
import { count, SetPicture } from '@hedgeset/views';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LABELS } from './controls';
import { goTo } from './field';

const FILTERS: Record<ExampleFilter, readonly [name: string, ifNone: string]> = {
  all: ['All', 'There are no rows.'],
  missed: ['Misses', 'No row is missed at this miss rate.'],
  hard: ['Hard rows', 'No row is in the hardest fifth.'],
  abstained: ['Abstentions', 'Every row is answered at this miss rate.'],
};

export function Examples({
  exploration: { views, abstains },
  lists,
  limit,
}: {
  exploration: Exploration;
  lists: ExampleLists;
  /** The control that makes a model abstain. */
  limit: 'maxSize' | 'minKept';
}): JSX.Element {
  const [{ filter, wanted }, setChosen] = useState<{ filter: ExampleFilter; wanted: number }>({
    filter: 'all',
    wanted: 0,
  });
  const { shown } = lists[filter];
  const place = Math.min(wanted, shown.length - 1);
  const mover = (name: string, by: number): JSX.Element => (
    <button
      disabled={shown.length < 2}
      onClick={() => setChosen({ filter, wanted: (place + by + shown.length) % shown.length })}
    >
      {name}
    </button>
  );
  return (
    <section class="card">
      <div class="toolbar">
        <h2>{shown.length > 0 ? `Example ${place + 1} of ${shown.length}` : 'No examples'}</h2>
        <span class="buttons">
          {mover('Previous', -1)}
          {mover('Next', 1)}
        </span>
      </div>
      <div class="filters" role="radiogroup" aria-label="Which examples">
        {(Object.keys(FILTERS) as ExampleFilter[]).map((name) => (
          <label>
            <input
              type="radio"
              name="filter"
              checked={name === filter}
              onChange={() => setChosen({ filter: name, wanted: 0 })}
            />
            {FILTERS[name][0]} <small>{count(lists[name].rows)}</small>
          </label>
        ))}
      </div>
      <div aria-live="polite">
        {shown.length > 0 ? (
          <SetPicture view={views[shown[place]]} />
        ) : filter === 'abstained' && !abstains ? (
          <p class="muted">
            Without a limit, every row is answered.{' '}
            <button onClick={() => goTo(limit)}>Set “{LABELS[limit]}”</button>
          </p>
        ) : (
          <p class="muted">{FILTERS[filter][1]}</p>
        )}
      </div>
    </section>
  );
}
