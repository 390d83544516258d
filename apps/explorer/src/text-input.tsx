import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { ControlProps } from './field';

/** Reports its text when it is left. It keeps a draft, or each line of progress would undo the typing. */
export function TextInput({
  value,
  onDone,
  ...props
}: ControlProps & {
  value: string;
  placeholder: string;
  onDone: (value: string) => void;
}): JSX.Element {
  const [draft, setDraft] = useState(value);
  useLayoutEffect(() => setDraft(value), [value]);
  return (
    <input
      {...props}
      type="text"
      value={draft}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={(event) => onDone(event.currentTarget.value)}
    />
  );
}
