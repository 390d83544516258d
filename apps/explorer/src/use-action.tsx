import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

type Action = (say: (progress: string) => void) => Promise<string | void>;

/** Runs one action of a panel at a time. `outcome` shows its progress, its last words or its refusal. */
export function useAction(): {
  run: (action: Action) => void;
  isBusy: boolean;
  outcome: JSX.Element;
} {
  const [{ isBusy = false, words, error }, setState] = useState<{
    isBusy?: boolean;
    words?: string;
    error?: string;
  }>({});
  const run = (action: Action): void => {
    setState({ isBusy: true });
    action((progress) => setState({ isBusy: true, words: progress })).then(
      (last) => setState({ words: last ?? undefined }),
      ({ message }: Error) => setState({ error: message }),
    );
  };
  const outcome = (
    <>
      <div role="status">{words && <p class={isBusy ? 'muted' : 'notice is-good'}>{words}</p>}</div>
      {error && (
        <p class="notice is-bad" role="alert">
          {error}
        </p>
      )}
    </>
  );
  return { run, isBusy, outcome };
}
