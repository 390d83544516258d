import { packageFile } from '@hedgeset/formats';

type Reports = typeof import('@hedgeset/views/reports');

/** Outside the command's bundle, so that no other command pays for the renderer. */
export const reports = (): Reports =>
  require(packageFile('dist/libs/views/src/reports.js')) as Reports;
