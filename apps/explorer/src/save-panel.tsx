import type { JobView } from '@hedgeset/api';
import { count } from '@hedgeset/views';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, pause } from './service';

const POLL_MILLISECONDS = 300;

const isUnfinished = (job: JobView | undefined): boolean =>
  job?.status === 'queued' || job?.status === 'running';

/** `form` is absent while there is nothing to save. */
export function SavePanel({ form }: { form?: () => FormData }): JSX.Element {
  const [name, setName] = useState('');
  const [{ job, error, isSending }, setState] = useState<{
    job?: JobView;
    error?: string;
    isSending?: boolean;
  }>({});

  async function save(): Promise<void> {
    setState({ isSending: true });
    let current = await call<JobView>(`v1/models/${encodeURIComponent(name)}/calibrations`, {
      method: 'POST',
      body: form!(),
    });
    for (; isUnfinished(current); current = await call<JobView>(`v1/jobs/${current.id}`)) {
      setState({ job: current });
      await pause(POLL_MILLISECONDS);
    }
    setState({
      job: current,
      error: current.status === 'cancelled' ? 'The job was cancelled.' : current.error?.detail,
    });
  }
  const submit = (event: Event): void => {
    event.preventDefault();
    save().catch((failure: Error) => setState({ error: failure.message }));
  };
  const isBusy = isSending === true || isUnfinished(job);
  return (
    <form class="card" onSubmit={submit}>
      <h2>Save the model</h2>
      <label class="field">
        Name
        <input
          type="text"
          required
          placeholder="my-model"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
      </label>
      <button class="primary" disabled={form === undefined || isBusy}>
        Calibrate on all rows
      </button>
      <div role="status">
        {isBusy && (
          <p class="muted">
            {job ? `Calibrating: ${count(job.progress.rows)} rows done` : 'Uploading…'}
          </p>
        )}
        {job?.result && (
          <p class="notice is-good">
            Saved{' '}
            <a href={`#/models/${job.model}`}>
              {job.model}, version {job.result.version}
            </a>
            .
          </p>
        )}
      </div>
      {error && (
        <p class="notice is-bad" role="alert">
          {error}
        </p>
      )}
      <p>
        <small>
          If you tried many settings here, calibrate the one you chose on fresh rows to keep its
          guarantee.
        </small>
      </p>
    </form>
  );
}
