import type { JSX } from 'preact';
import { FILE_ROLES, NO_DATA, type Data, type FileRole } from './inputs';

const HINTS: Record<FileRole, string> = {
  scores: 'drop or choose',
  labels: 'if not in the rows',
  space: 'optional',
  classes: 'optional',
};

/** The options that a message about a file may ask for. */
const READING = {
  labelKind: [
    'Label kind',
    'id',
    'name',
    'position',
    'header-position',
    'position-from-1',
    'one-hot',
  ],
  header: ['Header', 'true', 'false'],
  columnOrder: ['Column order', 'names', 'position'],
  encoding: ['Encoding'],
  sheet: ['Sheet'],
  array: ['Array'],
};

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
  const setField = (name: string, value: string): void =>
    onChange({ ...own, fields: { ...own.fields, [name]: value.trim() } });
  const field = (name: string, [label, ...options]: string[], hint = 'automatic'): JSX.Element => (
    <label class="field">
      {label}
      {options.length > 0 ? (
        <select
          value={own.fields[name] ?? ''}
          onChange={(event) => setField(name, event.currentTarget.value)}
        >
          <option value="">{hint}</option>
          {options.map((option) => (
            <option value={option}>{option}</option>
          ))}
        </select>
      ) : (
        <input
          type="text"
          placeholder={hint}
          value={own.fields[name] ?? ''}
          onChange={(event) => setField(name, event.currentTarget.value)}
        />
      )}
    </label>
  );
  return (
    <section class="card">
      <div class="toolbar">
        <h2>Your rows</h2>
        {!data.isDemo && <button onClick={onDemo}>Back to the demo</button>}
      </div>
      {(Object.keys(FILE_ROLES) as FileRole[]).map((role) => (
        <label class={`drop ${own.files[role] ? 'is-filled' : ''}`}>
          {FILE_ROLES[role]}
          <span class="muted">{own.files[role]?.name ?? HINTS[role]}</span>
          <input
            type="file"
            aria-label={FILE_ROLES[role]}
            onClick={(event) => (event.currentTarget.value = '')}
            onChange={(event) =>
              onChange({ ...own, files: { ...own.files, [role]: event.currentTarget.files?.[0] } })
            }
          />
        </label>
      ))}
      <details>
        <summary>Years, code, logits and more</summary>
        {field('space', ['Space, without a hierarchy'], 'years:1000-2029, code:python')}
        {field('scoreType', ['Score type', 'logits', 'logprobs', 'independent'], 'probabilities')}
        {field('multiLabel', ['Several true labels', 'recall', 'all'], 'any one is right')}
        {Object.entries(READING).map(([name, description]) => field(name, description))}
      </details>
    </section>
  );
}
