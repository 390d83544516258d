import type { JobView } from '@hedgeset/api';
import { call, pause, Refusal } from './service';

const POLL_MILLISECONDS = 300;

/** Follows a job to its end, and throws unless it succeeds. */
export async function followJob(
  started: JobView,
  onProgress: (job: JobView) => void,
): Promise<JobView> {
  let job = started;
  while (job.status === 'queued' || job.status === 'running') {
    onProgress(job);
    await pause(POLL_MILLISECONDS);
    job = await call<JobView>(`v1/jobs/${job.id}`);
  }
  if (job.status === 'succeeded') return job;
  throw new Refusal(job.error?.detail ?? 'The job was cancelled.', job.error?.code);
}
