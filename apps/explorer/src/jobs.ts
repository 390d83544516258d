import type { JobView } from '@hedgeset/api';
import { call, pause, Refusal } from './service';

const POLL_MILLISECONDS = 300;
const LONGEST_WAIT_MILLISECONDS = 5000;

export const OUT_OF_TOUCH = 'The service is not answering. The work may go on there; still trying…';

/** Repeats a request that is safe to repeat, until the service answers it or refuses it for good. */
export async function persist<Reply>(
  request: () => Promise<Reply>,
  onFailure: () => void,
): Promise<Reply> {
  for (let wait = POLL_MILLISECONDS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MILLISECONDS)) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof Refusal && error.mayPass)) throw error;
    }
    onFailure();
    await pause(wait);
  }
}

/** Follows a job to its end, and throws unless it succeeds. A poll that fails says nothing of the job. */
export async function followJob(
  started: JobView,
  onProgress: (job: JobView) => void,
  onOutOfTouch: () => void,
): Promise<JobView> {
  let job = started;
  while (job.status === 'queued' || job.status === 'running') {
    onProgress(job);
    await pause(POLL_MILLISECONDS);
    job = await persist(() => call<JobView>(`v1/jobs/${started.id}`), onOutOfTouch);
  }
  if (job.status === 'succeeded') return job;
  throw new Refusal(job.error?.detail ?? 'The job was cancelled.', job.error?.code);
}
