type Reports = typeof import('@hedgeset/views/reports');

/** On first use, so that no other command pays for the renderer. */
export const reports = (): Reports => require('@hedgeset/views/reports') as Reports;
