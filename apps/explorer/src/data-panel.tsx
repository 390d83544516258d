import type { JSX } from 'preact';
import { useContext, useLayoutEffect, useRef } from 'preact/hooks';
import type { Control } from './controls';
import { CurrentFault, Field } from './field';
import { FileBoxes } from './file-boxes';
import { NO_DATA, withField, withFiles, type Data } from './inputs';
import { OFFERED } from './offered';
import { TextInput } from './text-input';

const HINTS: Partial<Record<Control, string>> = {
  space: 'years:1000-2029, code:python',
  scoreType: 'probabilities',
  multiLabel: 'any one is right',
};

/** The options that a message about a file may ask for. */
const READING: readonly Control[] = [
  'labelKind',
  'header',
  'columnOrder',
  'encoding',
  'sheet',
  'array',
  'dateOrder',
  'decimalMark',
  'idField',
  'parentField',
  'childrenField',
  'edgeDirection',
];

export function DataPanel({
  data,
  onChange,
  onDemo,
}: {
  data: Data;
  onChange: (data: Data) => void;
  onDemo: () => void;
}): JSX.Element {
  // The first thing of the user's own replaces the whole demo.
  const own = data.isDemo ? NO_DATA : data;
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(
    () => panel.current?.querySelector('.fault')?.closest('details')?.setAttribute('open', ''),
    [useContext(CurrentFault)?.text],
  );
  const field = (name: Control): JSX.Element => {
    const hint = HINTS[name] ?? 'automatic';
    const menu = name === 'header' ? ['true', 'false'] : OFFERED.menus[name];
    const value = own.fields[name] ?? '';
    const set = (text: string): void => onChange(withField(own, name, text.trim()));
    return (
      <Field name={name}>
        {(props) =>
          menu ? (
            <select {...props} value={value} onChange={(event) => set(event.currentTarget.value)}>
              <option value="">{hint}</option>
              {menu.map((option) => option !== hint && <option value={option}>{option}</option>)}
            </select>
          ) : (
            <TextInput {...props} placeholder={hint} value={value} onDone={set} />
          )
        }
      </Field>
    );
  };
  return (
    <section class="card" ref={panel}>
      <div class="toolbar">
        <h2>Your rows</h2>
        {!data.isDemo && <button onClick={onDemo}>Back to the demo</button>}
      </div>
      <FileBoxes files={own.files} onChange={(files) => onChange(withFiles(own, files))} />
      <details>
        <summary>Years, code, logits and more</summary>
        {(Object.keys(HINTS) as Control[]).map(field)}
      </details>
      <details>
        <summary>How the files are read</summary>
        {READING.map(field)}
      </details>
    </section>
  );
}
