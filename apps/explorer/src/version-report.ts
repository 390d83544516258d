import type { MonitorReport } from '@hedgeset/monitor';

/** The monitor's report, with what the service adds about the feedback that it keeps. */
export interface VersionReport extends MonitorReport {
  readonly feedback: MonitorReport['feedback'] & {
    readonly keptRows: number;
    readonly usableRows: number;
    readonly neededRows: number;
  };
  readonly canAdaptFromFeedback: boolean;
}
