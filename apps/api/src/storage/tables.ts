export type JobStatus = 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';

export const UNFINISHED: JobStatus[] = ['queued', 'running'];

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
  /** The versions that were made live, less those rolled back. The greatest position is live now. */
  promotions: { name: string; position: number; version: number };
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
  monitors: { version_id: string; state: string | null };
  /** The labelled rows that were fed back of late. */
  feedback_chunks: {
    name: string;
    /** Running totals over the model's chunks, so that trimming adds nothing up. */
    start_row: number;
    start_byte: number;
    row_count: number;
    byte_count: number;
    version_id: string;
    /** How many rows had been fed back to the version before these. */
    first_row: number;
    created_at: string;
    bytes: Uint8Array;
  };
  /** What has been added to a monitor of late, so that a retry counts once. */
  monitor_batches: {
    version_id: string;
    id: string;
    expires_at: string;
    /** Of the content, if a client chose the id. */
    digest: string | null;
  };
}
