import type { ListedModel, VersionView } from '@hedgeset/api';
import { count, exactPercent, minuteOf, Table } from '@hedgeset/views';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, useLoaded } from './service';
import { Empty, Pending } from './states';

const ALARMS = { coverage: 'low coverage', shift: 'class shift' };

export const VERSION_HEAD = ['Sets', 'Promise', 'Rows', 'Made (UTC)'];

export function versionCells({
  rule,
  maxNodes,
  abstention,
  guarantee,
  rows,
  createdAt,
}: VersionView): ComponentChildren[] {
  const kind = { marginal: 'marginal', pac: `PAC, δ = ${guarantee.delta}`, none: 'no guarantee' }[
    guarantee.kind
  ];
  const sets = [
    abstention === undefined && rule,
    abstention?.maxSize !== undefined && `size ≤ ${abstention.maxSize}`,
    abstention?.minKept !== undefined && `kept ≥ ${exactPercent(abstention.minKept)}`,
    maxNodes !== null && `m = ${maxNodes}`,
    abstention && 'or “not sure”',
  ];
  return [
    sets.filter(Boolean).join(', '),
    `${exactPercent(1 - guarantee.epsilon)}, ${kind}`,
    count(rows),
    minuteOf(createdAt),
  ];
}

export function ModelsPage(): JSX.Element {
  const [attempt, setAttempt] = useState(0);
  const loaded = useLoaded(
    (signal) => call<ListedModel[]>('explorer/models', { signal }),
    [attempt],
  );
  const rows = loaded.value?.map((model) => [
    <a href={`#/models/${model.name}`}>{model.name}</a>,
    model.alarms.length === 0
      ? 'none'
      : model.alarms.map((alarm) => <span class="badge is-bad">{ALARMS[alarm]}</span>),
    model.live ? model.version : 'none',
    model.space,
    ...versionCells(model),
  ]);
  return (
    <>
      <h1>Models</h1>
      {rows === undefined ? (
        <Pending
          loaded={loaded}
          doing="Loading the models…"
          retry={() => setAttempt(attempt + 1)}
        />
      ) : rows.length === 0 ? (
        <Empty title="No models yet">
          Save one from <a href="#/">Explore</a>, or send one to the API.
        </Empty>
      ) : (
        <section class="card">
          <Table
            label="Models"
            head={['Name', 'Alarms', 'Live version', 'Space', ...VERSION_HEAD]}
            rows={rows}
            mostAcross={2}
          />
        </section>
      )}
    </>
  );
}
