import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { hasKey, setKey, strayCharacterIn } from './service';

/** Without `onCancel`, the service has refused the key that it has, or the lack of one. */
export function KeyForm({
  onDone,
  onCancel,
}: {
  onDone: () => void;
  onCancel?: () => void;
}): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [fault, setFault] = useState(hasKey() && !onCancel && 'That key was not accepted.');
  useEffect(() => input.current?.focus(), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    const key = input.current!.value.trim();
    const stray = strayCharacterIn(key);
    if (stray) {
      const code = stray.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
      return setFault(
        `A key cannot hold the character ${stray} (U+${code}). Paste it without quotes or spaces.`,
      );
    }
    setKey(key);
    onDone();
  };
  return (
    <form class="card narrow" onSubmit={submit}>
      <h1>{onCancel ? 'Use another key' : 'This service needs a key'}</h1>
      {fault && (
        <p class="notice is-bad" role="alert">
          {fault}
        </p>
      )}
      <label class="field">
        API key
        <input ref={input} type="password" autocomplete="off" required />
      </label>
      <p class="muted">It is kept in this tab until you close it.</p>
      <span class="buttons">
        <button class="primary">Continue</button>
        {onCancel && (
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        )}
      </span>
    </form>
  );
}
