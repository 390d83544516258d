import { useEffect, useState } from 'preact/hooks';

const KEY = 'hedgeset-key';
export const KEY_NEEDED = 'hedgeset-key-needed';

/** The first character that no key has, as it cannot be sent in a header. */
export const strayCharacterIn = (key: string): string | undefined => /[^!-~¡-ÿ]/u.exec(key)?.[0];

function storedKey(): string | undefined {
  const key = sessionStorage.getItem(KEY);
  return key && !strayCharacterIn(key) ? key : undefined;
}

export const hasKey = (): boolean => storedKey() !== undefined;
export const setKey = (key: string): void => sessionStorage.setItem(KEY, key);

const NO_ANSWER =
  'The service did not answer. Check that it is running, and that the files have not changed since you chose them.';

/** A problem, in the service's own words and with its code. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code?: string,
    /** Absent if no answer came. */
    readonly status?: number,
  ) {
    super(message);
  }

  /** The same request may yet succeed: on a mended connection, after a wait, or with a new key. */
  get mayPass(): boolean {
    const { status = 503 } = this;
    return status >= 500 || [401, 408, 429].includes(status);
  }

  get isOutOfTime(): boolean {
    return this.code === 'limit_exceeded' && this.message.includes('_SECONDS');
  }
}

const unanswered = (): Promise<never> => Promise.reject(new Refusal(NO_ANSWER));

async function send(path: string, init: RequestInit): Promise<Response> {
  const headers = new Headers(init.headers);
  const key = storedKey();
  if (key) headers.set('authorization', `Bearer ${key}`);
  const response = await fetch(path, { ...init, headers }).catch(unanswered);
  if (response.ok) return response;
  if (response.status === 401 && key === storedKey()) window.dispatchEvent(new Event(KEY_NEEDED));
  const { detail, code } = (await response.json().catch(() => ({}))) as Record<string, string>;
  throw new Refusal(detail ?? `The service answered ${response.status}.`, code, response.status);
}

export async function call<Reply>(path: string, init: RequestInit = {}): Promise<Reply> {
  return (await (await send(path, init)).json().catch(unanswered)) as Reply;
}

export function post<Reply>(path: string, body: object): Promise<Reply> {
  const headers = { 'content-type': 'application/json' };
  return call(path, { method: 'POST', headers, body: JSON.stringify(body) });
}

/** The JSON lines of an answer, as they come. */
export async function* linesOf<Line>(path: string, init: RequestInit): AsyncGenerator<Line> {
  const reader = (await send(path, init)).body!.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (;;) {
    const { done, value } = await reader.read().catch(unanswered);
    if (done) return;
    const lines = (unfinished + value).split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) yield JSON.parse(line) as Line;
  }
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
