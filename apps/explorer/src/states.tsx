import type { ComponentChildren, JSX } from 'preact';
import type { Loaded } from './service';

export function Empty({
  title,
  children,
}: {
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <section class="card empty" role="status">
      <h2>{title}</h2>
      <p class="muted">{children}</p>
    </section>
  );
}

/** The error or loading state of something that has no value yet. */
export function Pending({
  loaded: { error },
  doing,
  retry,
}: {
  loaded: Loaded<unknown>;
  doing: string;
  retry: () => void;
}): JSX.Element {
  return error === undefined ? <Empty title={doing} /> : <Failure text={error} retry={retry} />;
}

export function Failure({ text, retry }: { text: string; retry: () => void }): JSX.Element {
  return (
    <section class="card" role="alert">
      <h2>That did not work</h2>
      <p class="notice is-bad">{text}</p>
      <button onClick={retry}>Try again</button>
    </section>
  );
}
