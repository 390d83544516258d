import { useEffect, useState } from 'preact/hooks';

const KEY = 'hedgeset-key';
export const KEY_NEEDED = 'hedgeset-key-needed';

export const hasKey = (): boolean => sessionStorage.getItem(KEY) !== null;
export const setKey = (key: string): void => sessionStorage.setItem(KEY, key);

/** Calls the service. A refusal becomes an error with the problem's own words. */
export async function call<Reply>(path: string, init: RequestInit = {}): Promise<Reply> {
  const headers = hasKey()
    ? { authorization: `Bearer ${sessionStorage.getItem(KEY)!}` }
    : undefined;
  const response = await fetch(path, { ...init, headers }).catch(() => {
    throw new Error(
      'The service did not answer. Check that it is running, and that the files have not changed since you chose them.',
    );
  });
  const body = (await response.json().catch(() => ({}))) as Reply & { detail?: string };
  if (response.status === 401) window.dispatchEvent(new Event(KEY_NEEDED));
  if (!response.ok) throw new Error(body.detail ?? `The service answered ${response.status}.`);
  return body;
}

export interface Loaded<Value> {
  /** The last value that came, while a newer one is on its way. */
  readonly value?: Value;
  readonly error?: string;
  readonly isLoading: boolean;
}

/** Loads again whenever `inputs` change, and drops an answer that a newer request has overtaken. */
export function useLoaded<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: readonly unknown[],
): Loaded<Value> {
  const [state, setState] = useState<Loaded<Value>>({ isLoading: true });
  useEffect(() => {
    const controller = new AbortController();
    const settle = (next: Omit<Loaded<Value>, 'isLoading'>): void => {
      if (!controller.signal.aborted) setState({ ...next, isLoading: false });
    };
    setState(({ value }) => ({ value, isLoading: true }));
    load(controller.signal).then(
      (value) => settle({ value }),
      (error: Error) => settle({ error: error.message }),
    );
    return () => controller.abort();
  }, inputs);
  return state;
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
