import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { LABELS } from './controls';
import { Field } from './field';
import { placeFiles } from './file-roles';
import type { Data, FileRole } from './inputs';

const HINTS: Record<FileRole, string> = {
  scores: 'drop or choose',
  labels: 'if not in the rows',
  space: 'optional',
  classes: 'optional',
};

/** A box for each file. Files may also be dropped anywhere on the page, and together. */
export function FileBoxes({
  files,
  onChange,
}: {
  files: Data['files'];
  onChange: (changed: Data['files']) => void;
}): JSX.Element {
  const [unplaced, setUnplaced] = useState<readonly File[]>([]);
  // Placing takes a moment, and the listeners outlive a drawing.
  const change = useRef(onChange);
  change.current = onChange;
  async function take(given: readonly File[], role?: FileRole): Promise<void> {
    const { placed, unplaced } =
      role && given.length === 1
        ? { placed: { [role]: given[0] }, unplaced: [] }
        : await placeFiles(given);
    setUnplaced(unplaced);
    if (Object.keys(placed).length > 0) change.current(placed);
  }
  useLayoutEffect(() => {
    const claim = (event: DragEvent): void => {
      if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
    };
    const drop = (event: DragEvent): void => {
      const dropped = [...(event.dataTransfer?.files ?? [])];
      if (dropped.length === 0) return;
      event.preventDefault();
      const box = (event.target as Element).closest<HTMLElement>('.file');
      void take(dropped, box?.dataset.role as FileRole | undefined);
      if (location.hash.startsWith('#/models')) location.hash = '#/';
    };
    window.addEventListener('dragover', claim);
    window.addEventListener('drop', drop);
    return () => {
      window.removeEventListener('dragover', claim);
      window.removeEventListener('drop', drop);
    };
  }, []);
  return (
    <>
      {(Object.keys(HINTS) as FileRole[]).map((role) => (
        <div class="file" data-role={role}>
          <Field name={`${role}File`} look={`drop ${files[role] ? 'is-filled' : ''}`}>
            {(props) => (
              <>
                <span class="muted">{files[role]?.name ?? HINTS[role]}</span>
                <input
                  {...props}
                  type="file"
                  multiple
                  aria-label={LABELS[`${role}File`]}
                  onChange={({ currentTarget: input }) => {
                    void take([...input.files!], role);
                    // Or the same file, chosen again after an edit, would be no change.
                    input.value = '';
                  }}
                />
              </>
            )}
          </Field>
          {files[role] && (
            <button
              aria-label={`Remove ${files[role].name}`}
              onClick={() => onChange({ [role]: undefined })}
            >
              ×
            </button>
          )}
        </div>
      ))}
      {unplaced.length > 0 && (
        <p class="notice" role="alert">
          Not used: {unplaced.map(({ name }) => name).join(', ')}. Each box takes one file; drop one
          on its box to use it.
        </p>
      )}
    </>
  );
}
