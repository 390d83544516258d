import { createContext, type ComponentChildren, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { LABELS, type Control, type Fault } from './controls';

export const CurrentFault = createContext<Fault | undefined>(undefined);

export interface ControlProps {
  readonly id: string;
  readonly 'aria-invalid': boolean;
  readonly 'aria-describedby'?: string;
}

/** A control with its label, and below it the fault that concerns it. */
export function Field({
  name,
  label = LABELS[name],
  look = 'field',
  hint,
  children,
}: {
  name: Control;
  label?: ComponentChildren;
  look?: string;
  /** Says what the label's words mean. */
  hint?: string;
  children: (props: ControlProps) => ComponentChildren;
}): JSX.Element {
  const fault = useContext(CurrentFault);
  const isAtFault = fault?.control === name;
  const faultId = isAtFault ? `${name}-fault` : undefined;
  const hintId = hint && `${name}-hint`;
  return (
    <>
      <label class={look}>
        {label}
        {children({
          id: `${name}-control`,
          'aria-invalid': isAtFault,
          'aria-describedby': faultId ?? hintId,
        })}
      </label>
      {hint && (
        <p class="hint" id={hintId}>
          {hint}
        </p>
      )}
      {isAtFault && (
        <p class="fault" id={faultId} role="alert">
          {fault.text}
        </p>
      )}
    </>
  );
}

export function goTo(name: Control): void {
  const control = document.getElementById(`${name}-control`);
  control?.closest('details')?.setAttribute('open', '');
  control?.scrollIntoView({ block: 'center' });
  control?.focus();
}
