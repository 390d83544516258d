import type { JobView } from '@hedgeset/api';
import { count } from '@hedgeset/views';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { reworded, type Fault } from './controls';
import { CurrentFault, Field } from './field';
import { formOf, type Choices, type Data } from './inputs';
import { followJob } from './jobs';
import { call } from './service';

/** `data` is absent while there is nothing to save. */
export function SavePanel({ data, choices }: { data?: Data; choices: Choices }): JSX.Element {
  const [name, setName] = useState('');
  const [{ job, fault, isBusy }, setState] = useState<{
    job?: JobView;
    fault?: Fault;
    isBusy?: boolean;
  }>({});

  async function save(data: Data): Promise<void> {
    setState({ isBusy: true });
    const started = await call<JobView>(`v1/models/${encodeURIComponent(name)}/calibrations`, {
      method: 'POST',
      body: formOf(data, choices),
    });
    setState({ job: await followJob(started, (job) => setState({ job, isBusy: true })) });
  }
  const submit = (event: Event): void => {
    event.preventDefault();
    save(data!).catch(({ message }: Error) => {
      const control = message.startsWith('The name ') ? 'name' : undefined;
      setState({ fault: { text: reworded(message, data!).text, control } });
    });
  };
  return (
    <form class="card" onSubmit={submit}>
      <h2>Save the model</h2>
      <CurrentFault.Provider value={fault}>
        <Field name="name">
          {(props) => (
            <input
              {...props}
              type="text"
              required
              placeholder="my-model"
              value={name}
              onInput={(event) => setName(event.currentTarget.value)}
            />
          )}
        </Field>
      </CurrentFault.Provider>
      <button class="primary" disabled={data === undefined || isBusy}>
        Calibrate on all rows
      </button>
      <div role="status">
        {isBusy && (
          <p class="muted">
            {job ? `Calibrating: ${count(job.progress.rows)} rows done` : 'Uploading…'}
            {job && <progress aria-label="Calibrating" value={job.progress.share ?? 0} />}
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
      {fault && !fault.control && (
        <p class="notice is-bad" role="alert">
          {fault.text}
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
