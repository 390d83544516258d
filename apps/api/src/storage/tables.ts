export type JobStatus = 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';

/** JSON and times are stored as text, which both databases treat alike. */
export interface Tables {
  models: { name: string; last_version: number };
  versions: {
    /** Never reused, even if a name is deleted and made again. */
    id: string;
    name: string;
    version: number;
    file: string;
    summary: string;
    /** The rows and options that it was calibrated with; null for a file that was put. */
    dataset_id: string | null;
    request: string | null;
    created_at: string;
  };
  datasets: { id: string; is_claimed: number; created_at: string };
  dataset_chunks: { dataset_id: string; part: string; position: number; bytes: Uint8Array };
  jobs: {
    id: string;
    name: string;
    status: JobStatus;
    dataset_id: string;
    request: string;
    progress: string;
    attempts: number;
    result: string | null;
    error: string | null;
    created_at: string;
  };
  monitors: { version_id: string; state: string | null; recent_batches: string };
}
