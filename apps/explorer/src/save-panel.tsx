import type { JobView, VersionView } from '@hedgeset/api';
import { count } from '@hedgeset/views';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { reworded, type Fault } from './controls';
import { CurrentFault, Field } from './field';
import { formOf, type Choices, type Data } from './inputs';
import { followJob, OUT_OF_TOUCH, persist } from './jobs';
import { call, post, type Refusal } from './service';

interface Saving {
  readonly job?: JobView;
  readonly fault?: Fault;
  readonly isBusy?: boolean;
  readonly isOutOfTouch?: boolean;
  /** A name that was found to be another model's. */
  readonly taken?: string;
}

const exists = (path: string): Promise<boolean> =>
  call(path).then(
    () => true,
    (refusal: Refusal) => (refusal.status === 404 ? false : Promise.reject(refusal)),
  );

/** `data` is absent while there is nothing to save. */
export function SavePanel({ data, choices }: { data?: Data; choices: Choices }): JSX.Element {
  const [name, setName] = useState('');
  const [{ job, fault, isBusy, isOutOfTouch, taken }, setState] = useState<Saving>({});

  /** Only a first version goes live, so nothing live is replaced even if the name is taken meanwhile. */
  async function save(data: Data, mayAdd: boolean): Promise<void> {
    setState({ isBusy: true });
    const path = `v1/models/${encodeURIComponent(name)}`;
    if (!mayAdd && (await exists(path))) return setState({ taken: name });
    const body = formOf(data, choices);
    body.append('live', 'false');
    const outOfTouch = (): void => setState({ isBusy: true, isOutOfTouch: true });
    const job = await followJob(
      await call<JobView>(`${path}/calibrations`, { method: 'POST', body }),
      (job) => setState({ job, isBusy: true }),
      outOfTouch,
    );
    if (job.result!.version > 1) return setState({ job });
    const result = await persist(
      () => post<VersionView>(`${path}/promote`, { version: 1 }),
      outOfTouch,
    );
    setState({ job: { ...job, result } });
  }
  const start = (mayAdd: boolean): void =>
    void save(data!, mayAdd).catch(({ message }: Error) => {
      const control = message.startsWith('The name ') ? 'name' : undefined;
      setState({ fault: { text: reworded(message, data!).text, control } });
    });
  const submit = (event: Event): void => (event.preventDefault(), start(false));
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
            {job
              ? `Calibrating: ${count(job.progress.rows)} rows done`
              : isOutOfTouch
                ? OUT_OF_TOUCH
                : 'Uploading…'}
            {job && <progress aria-label="Calibrating" value={job.progress.share ?? 0} />}
          </p>
        )}
        {job?.result && (
          <p class="notice is-good">
            Saved{' '}
            <a href={`#/models/${job.model}`}>
              {job.model}, version {job.result.version}
            </a>
            . {job.result.live ? 'It is live.' : 'It is not live until you promote it there.'}
          </p>
        )}
      </div>
      {taken === name && (
        <div class="notice" role="alert">
          <p>
            There is already a model named <a href={`#/models/${taken}`}>{taken}</a>. Choose another
            name, or add a version to it, which is not live until you promote it.
          </p>
          <button type="button" disabled={data === undefined} onClick={() => start(true)}>
            Add a version
          </button>
        </div>
      )}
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
